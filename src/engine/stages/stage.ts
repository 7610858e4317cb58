import { PintailError } from "../../errors.js";
import type { ScanUse, Select, Statement } from "../../optimize/select.js";
import type { ColumnRef } from "../../plan/expr.js";
import { queryNodes } from "../../plan/graph.js";
import type { Query } from "../../plan/relation.js";
import type { Confirm, DeferredSource, Source } from "../../plan/source.js";
import type { Readable } from "../../sql/dialect.js";
import type { Placements } from "../../sql/lower.js";
import { isVirtual } from "../../sql/positions.js";
import { isInline } from "../../sql/values.js";
import type { RunOptions, StoredTable } from "../engine.js";
import { currentRuntime, type Runtime } from "../session/runtime.js";
import { deepBlocks, StoredBlocks } from "./deep-statements.js";
import { withQueryScope } from "./query-scope.js";
import { runExternal } from "./row-functions.js";

// A stage is work that must be done before a statement can run, such as calling a user's function or checking that files are
// unchanged. The plan holds a source in its place. `placeSources` runs the stages, and says what the SQL reads for each source.

/** What a stage is told about the query that is about to read it. */
export interface StageRequest {
  readonly runtime: Runtime;
  readonly options: RunOptions;
  readonly statement: Statement;
  /** Whether the query reads the rows' positions, and how many times it scans them. */
  readonly readsPosition: boolean;
  readonly scans: number;
  /** The source's own columns that it reads. */
  readonly columns: readonly ColumnRef[];
}

/** What a stage has produced: the table, files or SQL that the query reads in place of the plan's source. */
export interface Placement {
  /** Has the scan's columns under their names, and numbers its rows 0…n-1. */
  readonly source: Readable;
  /** Called when the query ends, however it ends. */
  release?(): Promise<void>;
  readonly confirm?: Confirm;
}

/** The work that produces a source's rows, just before a query reads them. */
export interface Stage {
  /** The queries that it runs itself. They decide its session, and `explain` shows them. */
  readonly inputs: readonly Query[];
  /** Does the work. Null means that none is needed, and the query reads the source's `inline` SQL. */
  place(request: StageRequest): Promise<Placement | null>;
  /** For a stage with no inputs: what `explain` shows of the work that it would do for this statement. */
  explain?(statement: Statement): string;
}

/** A step that the engine runs by itself, with no rows coming to JavaScript. */
export interface EngineStep {
  readonly description: string;
  readonly runInEngine: typeof runExternal;
}

export const stageOf = (source: DeferredSource): Stage => source.stage as Stage;

/** The sources that a query reads, and the queries that read them: itself, and the inputs of its stages. */
export function sourcesAndQueries(query: Query): { readonly sources: Set<Source>; readonly queries: Set<Query> } {
  const sources = new Set<Source>();
  const queries = new Set([query]);
  for (const next of queries) {
    for (const node of queryNodes(next)) {
      if (node.kind !== "scan") continue;
      sources.add(node.source);
      if (node.source.kind === "deferred") for (const input of stageOf(node.source).inputs) queries.add(input);
    }
  }
  return { sources, queries };
}

/** Whether a source of the query is made by queries of its own. */
export function runsOtherQueries(query: Query): boolean {
  return queryNodes(query).some(
    (node) => node.kind === "scan" && node.source.kind === "deferred" && stageOf(node.source).inputs.length,
  );
}

/**
 * The session that must run a query. Files and tables belong to one session, and mixing two is an error. Values from JavaScript
 * can go to any, but prefer the one that they were made in.
 */
export function runtimeOf(query: Query): Runtime {
  const owned = [...sourcesAndQueries(query).sources].filter((source) => source.owner);
  const tied = owned.filter((source) => source.kind !== "local" && source.kind !== "range");
  if (tied.some((source) => source.owner !== tied[0].owner)) {
    const advice =
      "Move one with `const local = await df.collect()` and `session.use(() => pt.fromLocal(local))`, or through a file.";
    throw new PintailError("DIFFERENT_SESSIONS", `These frames belong to different sessions. ${advice}`);
  }
  return (
    ((tied[0] ?? owned.find((source) => !(source.owner as Runtime).closed) ?? owned[0])?.owner as Runtime | undefined) ??
    currentRuntime()
  );
}

/** A statement's sources, ready to be read. `release` frees what was stored for them. */
export interface Placed {
  readonly placements: Placements;
  readonly confirm: Confirm;
  release(): Promise<void>;
  /** Hands over the table that a JavaScript step stored for this source, which `release` then leaves alone. */
  take(source: Source): StoredTable | undefined;
}

/** Uploads the local values and runs the stages that a statement reads, and the first parts of a deep statement. */
export async function placeSources(statement: Statement, runtime: Runtime, given: RunOptions): Promise<Placed> {
  const options = withQueryScope(given, runtime.closing);
  const uses = new Map<Source, ScanUse[]>();
  for (const use of statement.scans) uses.set(use.scan.source, [...(uses.get(use.scan.source) ?? []), use]);
  const placements = new Map<Source | Select, Readable>();
  const engine = await runtime.engine();
  const blocks = deepBlocks(statement, engine);
  const parts = blocks && new StoredBlocks(blocks, { statement, placements, engine, options });
  const placed: Placement[] = [];
  const results = new Map<Source, StoredTable>();
  const take = (source: Source): StoredTable | undefined => {
    const stored = results.get(source);
    results.delete(source);
    return stored;
  };
  // Holding `placements` keeps the sources, and so their uploads, alive until the query ends.
  const release = async (): Promise<void> => {
    await Promise.allSettled(placed.splice(0).map((placement) => placement.release?.()));
    await parts?.release();
    placements.clear();
  };
  const place = async (source: Source, stage: Stage): Promise<void> => {
    const scans = uses.get(source) ?? [];
    const columns = [...new Set(scans.flatMap((use) => use.columns.filter((column) => !isVirtual(use.scan, column))))];
    const placement = await stage.place({
      runtime,
      options,
      statement,
      readsPosition: statement.ordered.has(source),
      scans: scans.length,
      columns,
    });
    if (placement) placed.push(placement);
    if (placement) placements.set(source, placement.source);
  };
  const confirms: (Confirm | undefined)[] = [];
  const confirm = async (): Promise<void> => {
    for (const one of [...confirms, ...placed.map((placement) => placement.confirm)]) await one?.();
  };
  const persistent = [...uses.keys()].filter((source) => source.kind === "file" || source.kind === "table");
  try {
    // Every check has ended before the first failure is thrown.
    for (const check of await Promise.allSettled(persistent.map((source) => source.verify?.(options))))
      if (check.status === "rejected") throw check.reason;
      else confirms.push(check.value);
    for (const source of persistent) {
      placements.set(source, source);
      if (source.kind === "file" && source.stage) await place(source, source.stage as Stage);
    }
    for (const [source, scans] of uses) {
      const step = statement.externals.get(source);
      if (source.kind === "local" && !isInline(source))
        placements.set(source, (await runtime.upload(source, scans[0].scan, options)).source);
      else if (step) {
        await parts?.storeBelow(step.input);
        const stored = await ((step.call.external as Partial<EngineStep>).runInEngine ?? runExternal)(step, {
          statement,
          placements,
          engine,
          options,
        });
        results.set(source, stored);
        placed.push({ source: stored.source, release: async () => results.get(source)?.drop() });
        placements.set(source, stored.source);
      } else if (source.kind === "deferred") await place(source, stageOf(source));
    }
    await parts?.storeBelow(statement.root);
  } catch (error) {
    await release();
    throw error;
  }
  return { placements, confirm, release, take };
}
