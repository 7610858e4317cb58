import { NeedsSql } from "../kernels/step.js";
import { orderByCodeNumbers } from "../optimize/adaptive/code-order.js";
import { adapt } from "../optimize/adaptive/index.js";
import { chooseForms } from "../optimize/choose-kernels.js";
import { describeStatement } from "../optimize/describe.js";
import type { Pass, Target } from "../optimize/index.js";
import type { Statement } from "../optimize/select.js";
import { getOption } from "../options/options.js";
import type { DType } from "../plan/dtype.js";
import type { Query } from "../plan/relation.js";
import { sliceRows } from "../plan/rows.js";
import type { Batch } from "../plan/vector.js";
import { plan, toSql } from "../sql/compile.js";
import type { Dialect } from "../sql/dialect.js";
import { lower } from "../sql/lower.js";
import type { SelectNode } from "../sql/nodes.js";
import { print, type Sql } from "../sql/printer.js";
import type { Engine, RunOptions } from "./engine.js";
import { selfClosing } from "./interrupt/abort.js";
import { pacer } from "./interrupt/pace.js";
import { throwIfAborted } from "./interrupt/raised.js";
import type { Runtime } from "./session/runtime.js";
import { deepBlocks } from "./stages/deep-statements.js";
import { type Dictionaries, type ProbeRunner, QueryProbe } from "./stages/probe.js";
import { isNested } from "./stages/query-scope.js";
import { Snapshot } from "./stages/snapshot.js";
import { type Placed, placeSources, runsOtherQueries, runtimeOf, stageOf } from "./stages/stage.js";

export interface ExecuteOptions extends RunOptions {
  /** Default: the one that the query's sources decide. */
  readonly runtime?: Runtime;
  /** False runs the plan as written, as a baseline for tests. */
  readonly optimize?: boolean;
  /** Default: the option `compute.kernels`. */
  readonly kernels?: boolean;
  /** Outputs of text may be given as the codes of a new dictionary. */
  readonly takesCodes?: boolean;
}

/** A query whose sources are all in place. */
export interface Prepared extends Pick<Placed, "take" | "confirm"> {
  readonly runtime: Runtime;
  readonly engine: Engine;
  readonly statement: Statement;
  readonly node: SelectNode;
  readonly sql: Sql;
  readonly dtypes: readonly DType[];
  readonly snapshot: Snapshot;
  /** What one of its kernels threw, if any did. That is the cause of the statement's own error. */
  kernelFailure(): unknown;
  /** For a caller that `takesCodes`. */
  takeDictionaries(): Dictionaries;
  release(): Promise<void>;
}

function callsKernels(engine: Engine, { kernels = getOption("compute.kernels"), optimize = true }: ExecuteOptions): boolean {
  return kernels && optimize && !!engine.bindKernels && engine.dialect.keepsScanOrder;
}

function kernelTarget(query: Query, engine: Engine, options: ExecuteOptions): Pick<Target, "callsKernels" | "ownsFunctions"> {
  return { callsKernels: callsKernels(engine, options), ownsFunctions: !isNested(options) && !runsOtherQueries(query) };
}

/** The options for running a query again, if a kernel has handed it back to SQL. Any other failure is thrown. */
function withoutKernels(failure: unknown, options: ExecuteOptions): ExecuteOptions {
  throwIfAborted(options.signal);
  if (failure instanceof NeedsSql) return { ...options, kernels: false };
  throw failure;
}

/** The caller must `release` the result. */
export async function prepare(query: Query, options: ExecuteOptions = {}): Promise<Prepared> {
  if (Snapshot.of(options)) return adaptAndPlace(query, options);
  const snapshot = new Snapshot(query);
  try {
    const prepared = await adaptAndPlace(query, snapshot.share(options));
    return { ...prepared, release: () => prepared.release().finally(() => snapshot.close()) };
  } catch (error) {
    await snapshot.close();
    throw error;
  }
}

async function adaptAndPlace(query: Query, options: ExecuteOptions): Promise<Prepared> {
  throwIfAborted(options.signal);
  const runtime = options.runtime ?? runtimeOf(query);
  const engine = await runtime.engine();
  if (options.optimize === false || !engine.dialect.keepsScanOrder) return place(query, [], runtime, options);

  const probe = new QueryProbe(engine, runnerFor(runtime, options), options);
  try {
    const adapted = await adapt(chooseForms(query, callsKernels(engine, options)), probe);
    const prepared = await place(adapted, [(last) => orderByCodeNumbers(last, probe)], runtime, options);
    const release = (): Promise<void> => prepared.release().finally(() => probe.release());
    if (probe.isValid) return { ...prepared, release, takeDictionaries: () => probe.takeDictionaries() };
    await release();
  } catch (error) {
    await probe.release();
    if (error instanceof NeedsSql) return prepare(query, withoutKernels(error, options));
    if (probe.isValid) throw error;
  }
  return prepare(query, options);
}

function runnerFor(runtime: Runtime, given: ExecuteOptions): ProbeRunner {
  // A query that is to be stored has its storage level among its options.
  const options = { ...given, runtime, onProgress: undefined, takesCodes: false, level: undefined };
  return {
    fetch: (query) => fetchBatch(query, options),
    store: (query) => withPrepared(query, options, ({ engine, sql }) => engine.storeQuery(sql, options)),
    place: (query) => place(query, [], runtime, options),
  };
}

/** Plans the query with some more passes, and puts its sources in place. */
async function place(query: Query, passes: readonly Pass[], runtime: Runtime, options: ExecuteOptions): Promise<Prepared> {
  const engine = await runtime.engine();
  const requiredPasses = [...passes, ...engine.dialect.requiredPasses, ...(engine.passes ?? [])];
  const target = { ...engine.dialect, requiredPasses, readsKeptColumns: true, ...kernelTarget(query, engine, options) };
  // A very large plan is slow at each of these steps, and an abort can arrive only between them.
  const pause = pacer(options);
  const statement = plan(query, target, options.optimize);
  await pause();
  const kernels = statement.programs.length ? await engine.bindKernels?.(statement.programs, options) : undefined;
  let placed: Placed | undefined;
  const release = async (): Promise<void> => {
    kernels?.release();
    await placed?.release();
  };
  try {
    placed = await placeSources(statement, runtime, options);
    const node = lower(statement, engine.dialect, placed.placements);
    await pause();
    return {
      runtime,
      engine,
      statement,
      node,
      sql: { ...print(node, engine.dialect), groupSlots: statement.groupSlots },
      dtypes: query.outputs.map(({ expr }) => expr.dtype),
      snapshot: Snapshot.of(options) as Snapshot,
      kernelFailure: () => kernels?.failure(),
      release,
      confirm: placed.confirm,
      take: placed.take,
      takeDictionaries: () => new Map(),
    };
  } catch (error) {
    await release();
    throw kernels?.failure() ?? error;
  }
}

export async function withPrepared<T>(
  query: Query,
  options: ExecuteOptions,
  run: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  const prepared = await prepare(query, options);
  try {
    // A file that changed meanwhile is also the likelier cause of a failure.
    return await run(prepared).finally(prepared.confirm);
  } catch (error) {
    if (!prepared.kernelFailure()) throw error;
  } finally {
    await prepared.release();
  }
  return withPrepared(query, withoutKernels(prepared.kernelFailure(), options), run);
}

/** The whole result of a query. */
export function fetchBatch(query: Query, options: ExecuteOptions = {}): Promise<Batch> {
  return withPrepared(query, options, ({ engine, sql, dtypes }) => engine.fetch(sql, dtypes, options));
}

/** The rows of `query`, which was prepared with these options. If its kernels give up part of the way, SQL gives the rest. */
export async function* streamPrepared(prepared: Prepared, query: Query, options: ExecuteOptions): AsyncGenerator<Batch> {
  let given = 0;
  try {
    for await (const batch of prepared.engine.stream(prepared.sql, prepared.dtypes, options)) {
      given += batch.length;
      yield batch;
    }
  } catch (error) {
    if (!prepared.kernelFailure()) throw error;
    const rest = { ...query, rows: sliceRows(query.rows, query.order, given, null) };
    yield* batchesOf(rest, withoutKernels(prepared.kernelFailure(), prepared.snapshot.share(options)));
  }
  await prepared.confirm();
}

async function* batchesOf(query: Query, options: ExecuteOptions): AsyncGenerator<Batch> {
  const prepared = await prepare(query, options);
  try {
    yield* streamPrepared(prepared, query, options);
  } finally {
    await prepared.release();
  }
}

/** The result in pieces, in bounded memory. Its stages are freed even if the reader walks away. */
export function streamBatches(query: Query, options: ExecuteOptions = {}): AsyncGenerator<Batch> {
  return selfClosing(batchesOf(query, options), options.signal);
}

/** The text of a query. Nothing runs. */
export function queryText(query: Query, dialect: Dialect = runtimeOf(query).dialect): string {
  return toSql(plan(query, dialect), dialect).text;
}

function earlierStages(statement: Statement, dialect: Dialect): string[] {
  const deferred = new Set(statement.scans.flatMap(({ scan }) => (scan.source.kind === "deferred" ? [scan.source] : [])));
  return [...deferred].flatMap((source) => {
    const heading = `== Stage: ${source.description} ==`;
    const step = statement.externals.get(source);
    if (step) return [`${heading}\n${toSql({ ...statement, root: step.input }, dialect).text}`];
    const explained = stageOf(source).explain?.(statement);
    if (explained) return [`${heading}\n${explained}`];
    return stageOf(source).inputs.flatMap((input) => [
      ...earlierStages(plan(input, dialect), dialect),
      `${heading}\n${queryText(input, dialect)}`,
    ]);
  });
}

/** The optimised plan, the SQL and the engine's plan. Stages that call JavaScript run only under `analyze`. */
export async function explainQuery(query: Query, analyze: boolean, options: ExecuteOptions = {}): Promise<string> {
  const runtime = options.runtime ?? runtimeOf(query);
  const { dialect } = runtime;
  const engine = await runtime.engine();
  const statement = plan(query, { ...dialect, ...kernelTarget(query, engine, options) });
  const stages = earlierStages(statement, dialect);
  const awaited = stages.length ? "the stages above" : deepBlocks(statement, engine) && "the first parts of this deep statement";
  const enginePlan =
    awaited && !analyze
      ? `Known once ${awaited} have run: pass { analyze: true }.`
      : await withPrepared(query, options, ({ engine, sql }) => engine.explain(sql, analyze, options));
  const sections = [
    `== Optimised plan ==\n${describeStatement(statement)}`,
    ...stages,
    `== SQL ==\n${queryText(query, dialect)}`,
  ];
  return [...sections, `== ${dialect.title} plan ==\n${enginePlan}`].join("\n\n");
}
