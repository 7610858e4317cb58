import type { DescribedColumn, RunOptions, StoredTable } from "../../engine/engine.js";
import { currentRuntime, dropWith, type Runtime } from "../../engine/session/runtime.js";
import { type Placement, placeSources, runtimeOf, type Stage, type StageRequest } from "../../engine/stages/stage.js";
import { invalidArgument, PintailError } from "../../errors.js";
import type { StorageLevel } from "../../options/definitions.js";
import { getOption } from "../../options/options.js";
import { currentOwner } from "../../options/owner.js";
import { call, isCall, nullOf } from "../../plan/build.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { Namer } from "../../plan/names.js";
import type { Query } from "../../plan/relation.js";
import { scanRows, UNIT } from "../../plan/rows.js";
import type { DeferredSource } from "../../plan/source.js";
import type { Table } from "../../plan/table.js";
import { plan } from "../../sql/compile.js";
import { asRelation, embeddedIn, fenced, replaceEmbedded, selectAllFrom, subqueryOf } from "../../sql/embedded.js";
import { fragment, identifier, joined, raw, type SqlNode } from "../../sql/nodes.js";
import { print } from "../../sql/printer.js";
import { bareText } from "../../sql/user-text.js";
import { localTable, sourceTable } from "../../verbs/construct/tables.js";

// A user's SQL as a frame.

/** The session in which SQL with these frames in it runs. */
export function sessionFor(inputs: readonly Query[]): Runtime {
  const owner = currentOwner() ?? (inputs.length ? null : currentRuntime());
  const source: DeferredSource = { kind: "deferred", name: "", owner, description: "", stage: { inputs } };
  const rows = scanRows(source, []);
  return runtimeOf({ rows, order: [], outputs: [{ name: "", expr: rows.position }] });
}

/** A user's SQL with the sources of the frames in it put in place, until `release`. */
async function placed(
  node: SqlNode,
  runtime: Runtime,
  options: RunOptions,
): Promise<{ node: SqlNode; release(): Promise<void> }> {
  const { dialect } = await runtime.engine();
  const [subqueries, releases] = [new Map<Query, SqlNode>(), [] as (() => Promise<void>)[]];
  const release = async (): Promise<void> => void (await Promise.allSettled(releases.map((one) => one())));
  try {
    for (const input of embeddedIn(node)) {
      const statement = plan(input, { ...dialect, readsKeptColumns: true });
      const sources = await placeSources(statement, runtime, options);
      releases.push(sources.release);
      subqueries.set(input, subqueryOf(statement, dialect, sources.placements));
    }
  } catch (error) {
    await release();
    throw error;
  }
  return { node: replaceEmbedded(node, (input) => subqueries.get(input) as SqlNode), release };
}

async function withPlaced<T>(
  node: SqlNode,
  runtime: Runtime,
  options: RunOptions,
  use: (ready: SqlNode) => Promise<T>,
): Promise<T> {
  const ready = await placed(node, runtime, options);
  try {
    return await use(ready.node);
  } finally {
    await ready.release();
  }
}

/** Reads the SQL in place while nothing depends on its order. From the first query that does, it reads one kept result. */
class SqlStage implements Stage {
  readonly inputs: readonly Query[];
  readonly #relation: SqlNode;
  readonly #level: StorageLevel;
  readonly #needsFence: boolean;
  #kept: Promise<StoredTable> | undefined;

  constructor(relation: SqlNode, level: StorageLevel, needsFence: boolean) {
    this.inputs = embeddedIn(relation);
    this.#relation = relation;
    this.#level = level;
    this.#needsFence = needsFence;
  }

  async #store({ runtime, options }: StageRequest): Promise<StoredTable> {
    const engine = await runtime.engine();
    const level = this.#level === "NONE" ? undefined : this.#level;
    return withPlaced(this.#relation, runtime, options, (ready) =>
      engine.storeQuery(print(selectAllFrom(ready), engine.dialect), { ...options, level }),
    );
  }

  async #keep(request: StageRequest): Promise<StoredTable> {
    const isShared = this.#kept !== undefined;
    const kept =
      this.#kept ??
      this.#store(request).then((table) => {
        dropWith(this, table);
        return table;
      });
    this.#kept = kept;
    try {
      return await kept;
    } catch (error) {
      if (this.#kept === kept) this.#kept = undefined;
      // Another caller's abort is not this one's.
      if (isShared && (error as PintailError).code === "ABORTED") return this.#keep(request);
      throw error;
    }
  }

  async place(request: StageRequest): Promise<Placement> {
    const { runtime, options, readsPosition, scans } = request;
    if (this.#level !== "NONE" && (this.#kept || readsPosition || scans > 1))
      return { source: (await this.#keep(request)).source };
    // Two scans must see the same rows, and only an engine that keeps scan order can number them as they stream by.
    if (scans > 1 || (readsPosition && !(await runtime.engine()).dialect.keepsScanOrder)) {
      const { source, drop } = await this.#store(request);
      return { source, release: drop };
    }
    const { node, release } = await placed(this.#relation, runtime, options);
    return { source: { kind: "query", node: this.#needsFence ? fenced(node) : node }, release };
  }
}

/** SQL has no empty name, and no two that differ only in case. This gives a frame's own labels back. */
function renamedLabels(inputs: readonly Query[]): Map<string, string> {
  const labels = new Map<string, string>();
  for (const { outputs } of inputs) {
    const namer = new Namer();
    for (const { name } of outputs) labels.set(namer.take(name), name);
  }
  return labels;
}

/** The names that the SQL itself gives, where a subquery has made `X` beside `x` into `X_1`. */
async function writtenNames(
  names: readonly string[],
  query: SqlNode,
  runtime: Runtime,
  options: RunOptions,
): Promise<readonly string[]> {
  const folded = new Set(names.map((name) => name.toLowerCase()));
  const engine = await runtime.engine();
  const { dialect } = engine;
  const mayBeRenamed = (name: string): boolean => /_\d+$/.test(name) && folded.has(name.replace(/_\d+$/, "").toLowerCase());
  if (!dialect.writtenNames || !names.some(mayBeRenamed)) return names;
  const described = print(dialect.writtenNames(asRelation(query)), dialect);
  return (await engine.fetch(described, [STR], options)).vectors[0].values as string[];
}

/** The names that DuckDB gives a subquery's columns by itself: a repeat, case aside, gets the first free suffix. */
function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let free = name;
    for (let n = 1; taken.has(free.toLowerCase()); n++) free = `${name}_${n}`;
    taken.add(free.toLowerCase());
    return free;
  });
}

/** A query with the same columns and no source. It stands in for a frame, so that describing the SQL runs no stage. */
function withoutRows({ outputs }: Query): Query {
  const blank = (expr: Expr): Expr =>
    isCall(expr, "to_zoned") || isCall(expr, "to_interval")
      ? call(expr.fn, [blank(expr.args[0])], expr.dtype)
      : call("cast", [nullOf(expr.dtype)], expr.dtype);
  return { rows: UNIT, order: [], outputs: outputs.map(({ name, expr }) => ({ name, expr: blank(expr) })) };
}

/** The user's own part of the SQL, without the frames in it. */
function ownSql(query: SqlNode, { dialect }: Runtime): string {
  const withoutFrames = replaceEmbedded(query, () => raw(""));
  return print(withoutFrames, dialect).text;
}

/** The same without its strings and comments, once the session is known to allow it. */
async function ownText(query: SqlNode, runtime: Runtime): Promise<string> {
  const text = ownSql(query, runtime);
  const refused = (await runtime.confinement()) && runtime.dialect.unconfinedCall?.(text);
  if (refused) throw new PintailError("ACCESS_DENIED", `SQL cannot use ${refused} in a session with allowedDirectories.`);
  return bareText(text, runtime.dialect.quoting);
}

export interface SqlSettings {
  readonly runtime: Runtime;
  readonly options: RunOptions;
  /** Default: `compute.default_index_cache`. */
  readonly level?: StorageLevel;
  readonly name?: string;
}

/** A lazy table of a SELECT, with a default index. Only its columns are asked for now. */
export async function queryTable(
  query: SqlNode,
  { runtime, options, level = getOption("compute.default_index_cache"), name = "query" }: SqlSettings,
): Promise<Table> {
  const engine = await runtime.engine();
  const describe = async (ready: SqlNode): Promise<[DescribedColumn[], readonly string[]]> => {
    const found = await engine.describe(print(ready, engine.dialect), options);
    return [
      found,
      await writtenNames(
        found.map((column) => column.name),
        ready,
        runtime,
        options,
      ),
    ];
  };
  const own = await ownText(query, runtime);
  // The columns of a pivot depend on the rows.
  const [described, written] = /\bpivot\b/i.test(own)
    ? await withPlaced(query, runtime, options, describe)
    : await describe(replaceEmbedded(query, (input) => subqueryOf(plan(withoutRows(input), engine.dialect), engine.dialect)));
  const needsFence = engine.dialect.fencesLimits && /\b(limit|offset|fetch)\b/i.test(own);
  const names = distinctNames(described.map((column) => column.name));
  const relation = described.every((column, i) => column.name === names[i])
    ? asRelation(query)
    : fragment`(select * from ${asRelation(query)} as pt_named (${joined(names.map((one) => identifier(one)))}))`;
  const stage = new SqlStage(relation, level, needsFence);
  const [renamed, taken] = [renamedLabels(stage.inputs), new Set<string>()];
  const columns = described.map((column, i) => {
    const wanted = renamed.get(written[i]) ?? written[i];
    const label = taken.has(wanted) ? names[i] : wanted;
    taken.add(label);
    return { ...column, name: names[i], label };
  });
  const inline = needsFence ? fenced(relation) : relation;
  return sourceTable({ kind: "deferred", name, owner: runtime, description: "a frame in the SQL", stage, inline }, columns);
}

const STATEMENT =
  /^\s*(create|insert|update|delete|drop|alter|truncate|merge|comment|attach|detach|copy|install|load|checkpoint|analyze|vacuum|set|reset|export|import)\b/i;
const CONNECTION_STATE = /^\s*(begin|start|commit|rollback|abort|use|create\s+(or\s+replace\s+)?temp(orary)?)\b/i;

/** A frame of a query. Any other statement runs at once, and gives a frame with no rows or columns. */
export async function sqlTable(node: SqlNode, options: RunOptions): Promise<Table> {
  const runtime = sessionFor(embeddedIn(node));
  const engine = await runtime.engine();
  const text = await ownText(node, runtime);
  if (CONNECTION_STATE.test(text))
    throw new PintailError(
      "UNSUPPORTED",
      "Transactions, USE and temporary tables belong to one connection, and a session has several.",
    );
  if (text.includes(";")) throw invalidArgument("The SQL has more than one statement. Run them one at a time.");
  if (!STATEMENT.test(text)) return queryTable(node, { runtime, options });
  // The engine's own writers follow links out of the allowed folders.
  if (await runtime.confinement())
    throw new PintailError(
      "ACCESS_DENIED",
      "A session with allowedDirectories runs only queries. Write with toTable or a file writer.",
    );
  const setting = engine.dialect.neededSettingIn?.(ownSql(node, runtime), text);
  if (setting) throw new PintailError("UNSUPPORTED", `The setting ${setting} cannot be changed, since answers depend on it.`);
  if (!/^\s*detach\b/i.test(text)) await engine.checkWritable?.(options);
  await withPlaced(node, runtime, options, (ready) => engine.execute(print(ready, engine.dialect), options));
  return localTable([]);
}
