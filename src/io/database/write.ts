import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch, streamBatches } from "../../engine/execute.js";
import type { StorageRequest } from "../../engine/storage.js";
import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { flag } from "../../options/arguments.js";
import { retype } from "../../plan/build.js";
import { type DType, depthOf, dtypeName, FLOAT64, INT64, mapLeaves, NULL, OBJECT, STR, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { labelsOf, type Table } from "../../plan/table.js";
import type { Batch } from "../../plan/vector.js";
import { convert, periodsAsText, plain } from "../../verbs/convert.js";
import { astype } from "../../verbs/elementwise/astype.js";
import { tableQuery } from "../../verbs/queries.js";
import {
  exportedExpr,
  hasAttachedIndex,
  isNumbered,
  storedColumns,
  storedLayout,
  withKnownCategories,
} from "../interchange/layout.js";
import { optional } from "../read/options.js";
import { writeMode } from "../write/atomic.js";
import { cellsOf } from "./cells.js";
import { Database, schemaAndName } from "./database.js";
import type { ServerLink } from "./link.js";
import { noteFor, storedIn } from "./notes.js";
import { labelsFor, namesToWrite } from "./plugins.js";
import type { Entry, Server, ServerCell, ServerColumn, Writing } from "./server.js";
import { tableIn } from "./statements.js";

/** A column on the server, and the values that go into it. */
interface Destination {
  readonly column: ServerColumn;
  readonly values: Expr;
  /** What the values must fit: the dtype that the column is read as. */
  readonly dtype: DType;
}

interface Layout extends Pick<Writing, "action" | "note"> {
  readonly table: Table;
  readonly destinations: readonly Destination[];
}

/** Leaves to the engine the conversions that pandas' rules decide: to text, and to the stored form of mixed values. */
function destination(given: Expr, column: ServerColumn, written: DType = column.dtype): Destination {
  const [values, dtype] = [periodsAsText(plain(given)), valueType(written)];
  if (dtype.kind === "object") return { column, values: exportedExpr(convert(values, OBJECT)), dtype: STR };
  if (dtype.kind === "timedelta" && column.dtype.kind === "int" && values.dtype.kind === "timedelta")
    return { column, values: retype(values, INT64), dtype: INT64 };
  const takesText = (dtype.kind === "str" && !column.isWide) || (dtype.kind === "null" && values.dtype.kind === "object");
  if (takesText && values.dtype.kind !== "binary")
    return { column: { ...column, dtype: STR }, values: astype({ label: column.name, expr: values }, STR), dtype: STR };
  const isInstant = dtype.kind === "datetime" && values.dtype.kind === "datetime" && values.dtype.zone !== null;
  if (isInstant || (dtype.kind === "null" && !depthOf(values.dtype)))
    return { column: { ...column, dtype: values.dtype }, values, dtype: values.dtype };
  return { column, values, dtype: mapLeaves(dtype, (leaf) => (leaf.kind === "period" ? STR : leaf)) };
}

async function newTable(
  database: Database,
  path: readonly string[],
  frame: Table,
  withIndex: boolean,
  run: RunOptions,
): Promise<Omit<Layout, "action">> {
  const { server } = database;
  const { table: flat, levels } = storedLayout(frame, withIndex);
  if (!flat.columns.length) throw invalidArgument("The frame has no columns to write. Pass { index: true } to write its index.");
  const table = await withKnownCategories(flat, (query) => fetchBatch(query, run));
  const labels = labelsOf(table);
  const { names } = namesToWrite(database, path, labels);
  const unnamable = names.filter((name) => !name || /[\0\p{Surrogate}]/u.test(name));
  if (unnamable.length) throw invalidArgument(`A column of a table cannot be named ${quote(unnamable[0])}. Rename it.`);
  // A label that only a plugin has changed is left for the reader's plugins to change back.
  const stored = storedColumns({ table, levels }, names).map((one, i) => ({
    ...one,
    label: one.label === labels[i] ? one.field : one.label,
    dtype: one.dtype.kind === "null" ? FLOAT64 : one.dtype,
  }));
  const columns = stored.map(({ field, dtype }, i) => {
    const column = server.columnFor(field, valueType(dtype));
    if (column) return column;
    const problem = `${server.title} has no type for column ${quote(labels[i])}, whose dtype is ${dtypeName(valueType(dtype))}`;
    throw new PintailError("WRONG_DTYPE", `${problem}. Convert it to JSON text with astype("str").`);
  });
  return {
    table,
    note: noteFor(server, stored, columns, names.slice(names.length - levels.length)),
    destinations: table.columns.map(({ expr }, i) => destination(expr, columns[i], stored[i].dtype)),
  };
}

/** Columns that the frame lacks get their defaults, as a serial key does. */
async function existingTable(
  database: Database,
  entry: Entry,
  frame: Table,
  withIndex: boolean | undefined,
): Promise<Omit<Layout, "action">> {
  const { levels, dtypes } = storedIn(database.server, entry.comment, entry.columns);
  const { table } = storedLayout(frame, withIndex ?? (levels.length > 0 || frame.index.some(({ label }) => label !== null)));
  if (!table.columns.length) throw invalidArgument("The frame has no columns to write.");
  const known = entry.columns.map(({ name }) => name);
  const [readAs, { names }] = [await labelsFor(database, known), namesToWrite(database, entry.path, labelsOf(table))];
  const destinations = table.columns.map(({ label, expr }, i) => {
    const column = entry.columns[known.indexOf(names[i])] ?? entry.columns[readAs.indexOf(label as string)];
    if (column) return destination(expr, column, dtypes.get(column.name));
    const advice = i < frame.columns.length ? `Did you mean ${nearest(label as string, readAs)}?` : "Pass { index: false }.";
    throw new PintailError("UNKNOWN_COLUMN", `The table ${quote(entry.path.join("."))} has no column ${quote(label)}. ${advice}`);
  });
  return { table, note: null, destinations };
}

async function send(
  database: Database,
  path: readonly string[],
  { table, destinations, ...rest }: Layout,
  run: RunOptions,
): Promise<void> {
  const outputs = destinations.map(({ values }, i) => ({ name: `c${i}`, expr: values }));
  const rows = streamBatches({ ...tableQuery(table), outputs }, run);
  let failure: { readonly error: unknown } | undefined;
  async function* cells(first: IteratorResult<Batch>): AsyncGenerator<ServerCell[][]> {
    try {
      for (let next = first; !next.done; next = await rows.next())
        yield next.value.vectors.map((vector, i) => cellsOf(vector, destinations[i].dtype, destinations[i].column));
    } catch (error) {
      failure = { error };
      throw error;
    }
  }
  try {
    // By its first batch, the query has read what it needs from any server. So the write can have the only connection.
    const batches = cells(await rows.next());
    const writing = { ...rest, path, columns: destinations.map(({ column }) => column), batches };
    await database.use(`write ${quote(path.join("."))}`, run.signal, (link) => database.server.write(link, writing));
  } catch (error) {
    // A failure of the frame's own query is not the server's.
    throw failure ? failure.error : error;
  } finally {
    await rows.return(undefined);
  }
}

function cannotChangeSchema(database: Database, name: string): PintailError {
  const problem = `${database.server.title} would commit the transaction when it created the table ${name}`;
  const advice = "Write outside the transaction, or create the table with the frame's columns before it starts.";
  return new PintailError("UNSUPPORTED", `${problem}. ${advice}`);
}

/** The table, whose columns take what they hold now, such as integers in a SQLite `timestamp`. */
async function lookUp(server: Server, link: ServerLink, path: readonly string[], isAppend: boolean): Promise<Entry | null> {
  const entry = await server.describe(link, path);
  const typed = entry?.columns.filter(({ dtype, isWide }) => dtype.kind !== "null" && !isWide) ?? [];
  if (!entry || !isAppend || !typed.length) return entry;
  const measured = await server.measure(link, tableIn(server.name, path), typed);
  const dtypes = new Map(measured.map(({ name, dtype }) => [name, dtype.kind === "object" ? NULL : dtype]));
  return { ...entry, columns: entry.columns.map((column) => ({ ...column, dtype: dtypes.get(column.name) ?? column.dtype })) };
}

export async function writeServerTable(frame: Table, { place, given, run }: StorageRequest): Promise<void> {
  const database = new Database(given.con);
  const { server } = database;
  const [mode, withIndex] = [writeMode(given.mode), optional(given.index, (value) => flag("index", value))];
  const asGiven = schemaAndName(place);
  const { path } = namesToWrite(database, asGiven, ["column"]);
  const name = quote(path.join("."));
  const [entry, wouldCommit] = await database.use(`write ${name}`, run.signal, (link) =>
    server.reading(
      link,
      async () => [await lookUp(server, link, path, mode === "append"), await server.wouldCommit?.(link)] as const,
    ),
  );
  if (entry && mode === "ignore") return;
  if (entry && (mode === "error" || !entry.key)) {
    const advice = entry.key ? 'Pass { mode: "overwrite" } to replace it.' : "It is a view: choose another name.";
    throw new PintailError("FILE_EXISTS", `The table ${name} exists. ${advice}`);
  }
  if (entry && (mode === "append" || wouldCommit)) {
    const layout = await existingTable(database, entry, frame, withIndex).catch((error) => {
      throw mode !== "append" && error.code === "UNKNOWN_COLUMN" ? cannotChangeSchema(database, name) : error;
    });
    if (mode !== "append" && layout.destinations.length !== entry.columns.length) throw cannotChangeSchema(database, name);
    return send(database, path, { ...layout, action: mode === "append" ? "append" : "refill" }, run);
  }
  if (wouldCommit) throw cannotChangeSchema(database, name);
  const layout = await newTable(database, asGiven, frame, withIndex ?? !(isNumbered(frame) || hasAttachedIndex(frame)), run);
  return send(database, path, { ...layout, action: entry ? "replace" : "create" }, run);
}
