import type { DescribedColumn, Engine, RunOptions } from "../../engine/engine.js";
import { fetchBatch, withPrepared } from "../../engine/execute.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { call, cast } from "../../plan/build.js";
import { BOOL, commonType, type DType, dtypeKey, STR, sameType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";
import { Namer } from "../../plan/names.js";
import type { FileSource } from "../../plan/source.js";
import { field, getColumn, labelsOf, mapColumns, type Table } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { commentOn, insertInto, listSchema, selectTable, writeTableAs } from "../../sql/duckdb/tables.js";
import { print, type Sql } from "../../sql/printer.js";
import { sourceTable } from "../../verbs/construct/tables.js";
import { convert, plain } from "../../verbs/convert.js";
import { type Fetch, tableQuery, wholeQuery } from "../../verbs/queries.js";
import { queryTable, sessionFor } from "../sql/query.js";
import type { Mode } from "../write/atomic.js";
import { misfit, requireAppendable } from "./append.js";
import { withStoredCategories } from "./categories.js";
import { exportedExpr, indexFields, isNumbered, storedColumns, storedLayout, withKnownCategories } from "./layout.js";
import { ownMetadata, readMetadata, type Stored } from "./metadata.js";
import { type Choice, restoredExpr, restoreFrame } from "./restore.js";

// Frames as tables of a DuckDB database. Rows keep the order in which they were written, and the table's comment has the rest.

const COMMENT = "pintail:";

/** Plain words between dots are a database, a schema and a table. Any other text is one name. */
export function tablePathOf(name: unknown): string[] {
  const path = Array.isArray(name) ? name : typeof name === "string" && /^\w+(\.\w+){0,2}$/.test(name) ? name.split(".") : [name];
  if (!path.length || path.length > 3 || path.some((part) => typeof part !== "string" || !part || part.includes("\0")))
    throw invalidArgument(
      `A table's name is text such as "sales" or "archive.sales", or a list of its parts, not ${quote(name)}.`,
    );
  return [...path];
}

interface Entry {
  readonly isView: boolean;
  readonly stored: Stored;
}

/** What has this name, and the names beside it. */
async function lookUp(
  engine: Engine,
  path: readonly string[],
  run: RunOptions,
): Promise<{ entry: Entry | null; names: string[] }> {
  const { vectors } = await engine.fetch(listSchema(path), [STR, STR, BOOL], run);
  const [names, comments, views] = vectors.map((vector) => vectorToArray(vector)) as [string[], (string | null)[], boolean[]];
  const folded = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const row = names.findIndex((name) => folded(name) === folded(path[path.length - 1]));
  const own = comments[row]?.startsWith(COMMENT) ? comments[row].slice(COMMENT.length) : null;
  return { entry: row < 0 ? null : { isView: views[row], stored: readMetadata(null, own) }, names };
}

/** The table's columns under their stored names, with categories as their values. */
async function flatTable(
  runtime: Runtime,
  path: readonly string[],
  { stored }: Entry,
  run: RunOptions,
  verify?: FileSource["verify"],
): Promise<{ table: Table; described: DescribedColumn[] }> {
  const engine = await runtime.engine();
  const described = await engine.describe(print(selectTable(path), engine.dialect), run);
  // Others may delete rows, which leaves gaps in the row ids.
  const source = {
    kind: "table",
    name: path[path.length - 1],
    owner: runtime,
    path,
    orderColumn: null,
    dense: false,
    verify,
  } as const;
  const table = sourceTable(source, described);
  const written = (name: string | null): DType | undefined => stored.dtypes.get(name as string);
  return {
    table: mapColumns(table, (expr, { label }) => restoredExpr(expr, written(label) && valueType(written(label) as DType))),
    described,
  };
}

const finishedWrites = new WeakMap<Runtime, number>();

/** A table with all its dtypes. They are fixed, so each query first checks that the table still has them. */
async function watchedTable(runtime: Runtime, path: readonly string[], entry: Entry, run: RunOptions): Promise<Table> {
  const typed = (flat: Table, { stored }: Entry, options: RunOptions): Promise<Table> =>
    withStoredCategories(flat, stored, (query) => fetchBatch(query, options));
  const shapes = (columns: readonly DescribedColumn[]): string[] =>
    columns.map(({ name, dtype, via }) => JSON.stringify([name, dtypeKey(dtype), via]));
  const meanings = ({ columns }: Table): string[] =>
    columns.map(({ label, expr }) => JSON.stringify([label, dtypeKey(expr.dtype)]));
  const requireAll = (old: readonly string[], now: ReadonlySet<string>): void => {
    if (!old.every((fact) => now.has(fact)))
      throw new PintailError(
        "WRONG_DTYPE",
        `The table ${quote(path.join("."))} has changed since it was read, and no longer fits this frame's columns. Read it again.`,
      );
  };
  let [writes, table] = [finishedWrites.get(runtime), null as Table | null];
  const { table: flat, described } = await flatTable(runtime, path, entry, run, async ({ signal }) => {
    if (!table) return;
    // Only toTable changes what the comment says, so the comment is read again only after a write.
    const count = finishedWrites.get(runtime);
    const now = (count !== writes && (await lookUp(await runtime.engine(), path, { signal })).entry) || entry;
    const again = await flatTable(runtime, path, now, { signal });
    requireAll(shapes(described), new Set(shapes(again.described)));
    if (now !== entry) requireAll(meanings(table), new Set(meanings(await typed(again.table, now, { signal }))));
    writes = count;
  });
  table = await typed(flat, entry, run);
  return table;
}

export async function catalogTable(runtime: Runtime, path: readonly string[], choice: Choice, run: RunOptions): Promise<Table> {
  const { entry, names } = await lookUp(await runtime.engine(), path, run);
  const name = path[path.length - 1];
  if (!entry) {
    const advice = names.length
      ? `Did you mean ${nearest(name, names)}?`
      : "Write one with toTable, or connect to the database that has it.";
    throw new PintailError("FILE_NOT_FOUND", `There is no table ${quote(path.join("."))}. ${advice}`);
  }
  if (entry.isView)
    return restoreFrame(await queryTable(selectTable(path), { runtime, options: run, name }), entry.stored, choice);
  return restoreFrame(await watchedTable(runtime, path, entry, run), entry.stored, choice);
}

/** The way back from how a dtype is held to the engine's own type, by the template that reads that type. */
const WRITERS = new Map<string | undefined, FunctionTaking<1>>([
  ["from_zoned", "to_zoned"],
  ["from_interval", "to_interval"],
]);

/** The engine's zoned type counts microseconds, so nanoseconds stay in UTC without it. */
function usualReader(dtype: DType): string | undefined {
  if (dtype.kind === "timedelta") return "from_interval";
  return dtype.kind === "datetime" && dtype.zone !== null && !dtype.nanos ? "from_zoned" : undefined;
}

function storedExpr(expr: Expr, reader = usualReader(valueType(expr.dtype))): Expr {
  const [writer, values] = [WRITERS.get(reader), exportedExpr(plain(expr))];
  if (values.dtype.kind === "period") return cast(values, STR);
  return writer ? call(writer, [values], values.dtype) : values;
}

function runOn(
  table: Table,
  exprs: readonly Expr[],
  names: readonly string[],
  run: RunOptions,
  statements: (select: Sql) => Sql[],
): Promise<void> {
  const outputs = exprs.map((expr, i) => ({ name: names[i], expr }));
  return withPrepared({ ...tableQuery(table), outputs }, run, async ({ engine, sql }) => {
    if (!engine.transaction) throw new PintailError("UNSUPPORTED", `Tables cannot be written on ${engine.dialect.title}.`);
    await engine.transaction(statements(sql), run);
  });
}

/** Whether a column of one dtype takes values of another with no more rounding than in `concat`. The engine refuses an integer that is too large. */
function takes(old: DType, added: DType): boolean {
  if (old.kind === "datetime" && added.kind === "datetime") return !!old.nanos || !added.nanos;
  if (old.kind === "float" && added.kind === "float") return added.bits <= old.bits;
  if (old.kind === "decimal" && (added.kind === "int" || added.kind === "decimal"))
    return added.kind === "int" || added.scale <= old.scale;
  return (old.kind === "int" && added.kind === "int") || sameType(commonType(old, added), old);
}

async function append(
  runtime: Runtime,
  frame: Table,
  path: readonly string[],
  entry: Entry,
  withIndex: boolean | undefined,
  run: RunOptions,
): Promise<void> {
  const { table: flat, described } = await flatTable(runtime, path, entry, run);
  const { levels, labels } = entry.stored;
  const isLevel = (name: string | null): boolean => levels.some((level) => level.field === name);
  const old = {
    ...flat,
    columns: flat.columns.map(({ label, expr }) => field(isLevel(label) ? label : (labels.get(label as string) ?? label), expr)),
  };
  const { table: added } = storedLayout(
    frame,
    withIndex ?? (levels.length > 0 || frame.index.some(({ label }) => label !== null)),
  );
  const target = `The table ${quote(path.join("."))}`;
  requireAppendable(old, added, target);
  const exprs = old.columns.map(({ label, expr: { dtype } }, i) => {
    const values = plain(getColumn(added, label).expr);
    if (!takes(dtype, values.dtype)) throw misfit(label, dtype, values.dtype, target);
    return storedExpr(
      ["object", "list", "struct"].includes(dtype.kind) ? convert(values, dtype) : values,
      described[i].via ?? "",
    );
  });
  const names = described.map(({ name }) => name);
  await runOn(added, exprs, names, run, (select) => [insertInto(path, names, select)]);
}

async function write(
  runtime: Runtime,
  frame: Table,
  path: readonly string[],
  mode: Mode,
  withIndex: boolean | undefined,
  run: RunOptions,
): Promise<void> {
  const { entry } = await lookUp(await runtime.engine(), path, run);
  if (entry && mode === "ignore") return;
  if (entry && (mode === "error" || entry.isView)) {
    const advice = entry.isView ? "It is a view: choose another name." : 'Pass { mode: "overwrite" } to replace it.';
    throw new PintailError("FILE_EXISTS", `The table ${quote(path.join("."))} exists. ${advice}`);
  }
  if (entry && mode === "append") return append(runtime, frame, path, entry, withIndex, run);
  const fetch: Fetch = (query) => fetchBatch(query, run);
  const { table: flat, levels } = storedLayout(frame, withIndex ?? !isNumbered(frame));
  if (!flat.columns.length) throw invalidArgument("The frame has no columns to write. Pass { index: true } to write its index.");
  const layout = { table: await withKnownCategories(flat, fetch), levels };
  const namer = new Namer();
  const names = labelsOf(flat).map((label) => namer.take(label));
  const columns = storedColumns(layout, names);
  const comment = COMMENT + ownMetadata(columns, indexFields(layout, columns));
  await runOn(
    layout.table,
    layout.table.columns.map(({ expr }) => storedExpr(expr)),
    names,
    run,
    (select) => [writeTableAs(path, select, mode === "overwrite"), commentOn(path, comment)],
  );
}

const lastWrites = new WeakMap<Runtime, Promise<unknown>>();

/** Writes a table in one transaction. A session's writes take turns, since two at once would conflict. */
export function writeCatalogTable(
  frame: Table,
  path: readonly string[],
  mode: Mode,
  withIndex: boolean | undefined,
  run: RunOptions,
): Promise<void> {
  const runtime = sessionFor([wholeQuery(frame)]);
  const start = (): Promise<void> => write(runtime, frame, path, mode, withIndex, { ...run, runtime } as RunOptions);
  const turn = (lastWrites.get(runtime) ?? Promise.resolve())
    .then(start, start)
    .finally(() => finishedWrites.set(runtime, (finishedWrites.get(runtime) ?? 0) + 1));
  lastWrites.set(runtime, turn);
  return turn;
}
