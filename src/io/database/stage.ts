import type { RunOptions } from "../../engine/engine.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { Snapshot } from "../../engine/stages/snapshot.js";
import { type Placement, type Stage, type StageRequest, sourcesAndQueries } from "../../engine/stages/stage.js";
import { PintailError, quote } from "../../errors.js";
import type { ScanUse, Statement } from "../../optimize/select.js";
import { dtypeKey, INT64 } from "../../plan/dtype.js";
import { storageNames } from "../../plan/names.js";
import type { Query } from "../../plan/relation.js";
import type { Batch } from "../../plan/vector.js";
import { plan } from "../../sql/compile.js";
import type { Readable } from "../../sql/dialect.js";
import { fileReaderCall } from "../../sql/duckdb/read.js";
import { tableName } from "../../sql/nodes.js";
import { compileFor, type ServerLink } from "./link.js";
import { noteIn } from "./notes.js";
import { isCount, type Need, needsOf, requestFor, type ServerTable, selectFor, serves, type TableRequest } from "./request.js";
import type { ServerColumn } from "./server.js";
import { type Spool, spool } from "./spool.js";

// Reads a table on a server for one query. That takes one SELECT, however many scans and statements the query has, so all of them
// see the same rows at any isolation level.

const POSITION = "row_pos";

/** The rows that were read for a query. */
interface Held extends Spool {
  readonly request: TableRequest;
}

/** Batches with no columns. `counts` has their total length if `isTotal`, and is otherwise as long itself. */
async function* withoutColumns(counts: AsyncIterable<Batch>, isTotal: boolean): AsyncGenerator<Batch> {
  for await (const { length, vectors } of counts) {
    let left = isTotal && length ? Number(vectors[0].values[0]) : length;
    for (; left > 0; left -= 2 ** 20) yield { length: Math.min(left, 2 ** 20), vectors: [] };
  }
}

function readable({ source, request }: Held): Readable {
  if (request.isNumbered)
    return { kind: "query", node: source.kind === "file" ? fileReaderCall(source) : tableName(source.path), position: POSITION };
  // The positions that several files give have gaps.
  return source.kind === "file" ? { ...source, rowCounts: null } : source;
}

export class TableStage implements Stage {
  readonly inputs: readonly Query[] = [];
  /** The name of each of the table's columns in the engine. */
  readonly names: readonly string[];
  readonly #target: ServerTable;
  readonly #runtime: Runtime;
  readonly #counter: ServerColumn;
  /** Equal for two frames of the same table, with the same columns. */
  readonly #identity: string;

  constructor(target: ServerTable, runtime: Runtime) {
    const { path, key, columns } = target.entry;
    this.names = storageNames(columns.map(({ name }) => name));
    this.#target = target;
    this.#runtime = runtime;
    this.#counter = target.database.server.columnFor(POSITION, INT64) as ServerColumn;
    this.#identity = JSON.stringify([path, key, columns.map(({ name, type, dtype }) => [name, type, dtypeKey(dtype)])]);
  }

  #isLike(stage: unknown): boolean {
    return (
      stage instanceof TableStage &&
      stage.#identity === this.#identity &&
      stage.#target.database.con === this.#target.database.con
    );
  }

  #needs(statement: Statement): Need[] {
    const isTarget = ({ scan: { source } }: ScanUse): boolean => source.kind === "deferred" && this.#isLike(source.stage);
    return needsOf(this.#target, statement, isTarget, this.#runtime.dialect.keepsScanOrder);
  }

  /** Fails unless the table still has what the frame took from its description. */
  async #verify(link: ServerLink, columns: readonly ServerColumn[]): Promise<void> {
    const { database, entry } = this.#target;
    const now = await database.server.describe(link, entry.path);
    const table = `The table ${quote(entry.path.join("."))}`;
    if (!now) throw new PintailError("FILE_NOT_FOUND", `${table} no longer exists.`);
    const [before, after] = [entry, now].map(({ comment }) => noteIn(comment));
    const types = new Map(now.columns.map(({ name, type }) => [name, type]));
    if (before !== after || `${now.key}` !== `${entry.key}` || columns.some(({ name, type }) => types.get(name) !== type))
      throw new PintailError(
        "WRONG_DTYPE",
        `${table} has changed since it was read, and no longer fits this frame. Read it again.`,
      );
  }

  async #fetch(request: TableRequest, options: RunOptions): Promise<Held> {
    const { database, entry } = this.#target;
    const { server } = database;
    const stored = request.columns.map((column) => ({ name: this.names[entry.columns.indexOf(column)], dtype: column.dtype }));
    const counted = request.isNumbered || !stored.length ? [this.#counter] : [];
    const statement = compileFor(database.executor, selectFor(this.#target, request, this.#counter));
    let kept: Spool | undefined;
    const read = async (link: ServerLink): Promise<void> => {
      await this.#verify(link, request.columns);
      const rows = server.rows(link, statement, [...request.columns, ...counted], entry.key?.length !== 0);
      kept = stored.length
        ? await spool(this.#runtime, [...stored, ...counted], rows, options)
        : await spool(this.#runtime, [], withoutColumns(rows, isCount(request)), options);
    };
    try {
      await database.use(`read ${quote(entry.path.join("."))}`, options.signal, (link) => server.reading(link, () => read(link)));
    } catch (error) {
      await kept?.drop();
      throw error;
    }
    return { ...(kept as Spool), request };
  }

  async place({ statement, options }: StageRequest): Promise<Placement> {
    const needs = this.#needs(statement);
    const snapshot = Snapshot.of(options);
    const earlier = [...(snapshot?.held ?? [])].find(([stage]) => this.#isLike(stage))?.[1] as Held | undefined;
    if (earlier && needs.every((need) => serves(earlier.request, need))) return { source: readable(earlier) };
    const queries = snapshot && !earlier ? [...sourcesAndQueries(snapshot.query).queries] : [];
    const others = queries.flatMap((query) => this.#needs(plan(query, this.#runtime.dialect)));
    const held = await this.#fetch(requestFor(this.#target, [...needs, ...others]), options);
    const holder = Snapshot.of(options);
    if (!holder || holder.held.has(this)) return { source: readable(held), release: held.drop };
    holder.held.set(this, held);
    return { source: readable(held) };
  }

  explain(statement: Statement): string {
    const request = requestFor(this.#target, this.#needs(statement));
    const { sql, parameters } = compileFor(this.#target.database.executor, selectFor(this.#target, request, this.#counter));
    const shown = parameters.map((value) => quote(typeof value === "object" ? String(value) : value));
    return shown.length ? `${sql}\n-- parameters: ${shown.join(", ")}` : sql;
  }
}
