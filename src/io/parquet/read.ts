import { MICROSECOND } from "../../engine/arrow/time-units.js";
import type { DescribedColumn, Engine, RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { quote } from "../../errors.js";
import { call, column, int, nanToNull, plus, retype, times } from "../../plan/build.js";
import { type DType, dtypeKey, INT64, sameType, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { mapLeafValues } from "../../plan/nested.js";
import { scanRows } from "../../plan/rows.js";
import type { FileSource } from "../../plan/source.js";
import { type Field, field, type Table } from "../../plan/table.js";
import { selectFromFiles } from "../../sql/duckdb/parquet.js";
import { toCategory } from "../../verbs/category/encode.js";
import { knownItems } from "../../verbs/category/lists.js";
import { categoryOf, scanTable } from "../../verbs/construct/tables.js";
import { floorDiv } from "../../verbs/time/ticks.js";
import { badFile, blamesContent } from "../file-errors.js";
import { mergedCategories, observedValues } from "../interchange/categories.js";
import type { Stored } from "../interchange/metadata.js";
import { typedPartition } from "../interchange/partitions.js";
import { type Choice, restoredExpr, restoreFrame, splitIndex, usableRange } from "../interchange/restore.js";
import { runsOf, stackFiles } from "../interchange/stack.js";
import type { Origin } from "../read/table.js";
import { readVerified } from "../read/watch.js";
import { readDictionary } from "./dictionaries.js";
import { type Footer, readFooters } from "./footers.js";
import { withNestedFacts } from "./nested.js";
import { fetchedOnDemand } from "./remote-stage.js";

/** Files as one table with a default index, whose columns are under their stored names. */
export interface FlatFiles {
  readonly table: Table;
  readonly stored: Stored;
  readonly length: number;
  /** All that the table takes for granted about the files. */
  readonly premises: ReadonlySet<string>;
}

interface Context {
  readonly origin: Origin;
  readonly engine: Engine;
  readonly run: RunOptions;
  readonly premises: Set<string>;
}

/** The dtype that a file's metadata gives a column, categories aside. */
function writtenType({ dtypes, hints }: Stored, name: string): DType | undefined {
  const own = dtypes.get(name);
  return own ? valueType(own) : hints.get(name)?.dtype;
}

function restored(expr: Expr, name: string, stored: Stored): Expr {
  const units = [...(stored.hints.get(name)?.units ?? [])];
  const inMicros = (leaf: Expr): Expr => {
    const unit = units.shift() ?? MICROSECOND;
    if (unit === MICROSECOND || !sameType(leaf.dtype, INT64)) return leaf;
    return unit < MICROSECOND ? times(leaf, int(1000 ** (MICROSECOND - unit))) : floorDiv(leaf, 1000n);
  };
  return restoredExpr(mapLeafValues(expr, inMicros), writtenType(stored, name));
}

const durationUnits = ({ hints }: Stored, name: string): number[] =>
  hints.get(name)?.units?.filter((unit) => unit !== null) ?? [];

/** Equal for files that one scan can read. */
function kindOf({ schema, columns, stored }: Footer): string {
  const meaning = ({ name }: Footer["columns"][number]): unknown => [
    name,
    dtypeKey(writtenType(stored, name) ?? INT64),
    durationUnits(stored, name),
  ];
  return schema + JSON.stringify(columns.map(meaning));
}

/** The engine's own columns for a row's place give way to a file's of the same name. */
const hidesPosition = ({ schema }: Footer): boolean => /"file_(row_number|index)"/i.test(schema);

/** `first` is the position of the run's first file among all. */
function runTable(
  { origin, premises }: Context,
  footers: readonly Footer[],
  first: number,
  source: FileSource,
  described: readonly DescribedColumn[],
): Table {
  const [{ columns, stored }] = footers;
  const held = described.map(({ name, dtype }, i) =>
    column(name, dtype, {
      nullable: !footers.every((footer) => footer.columns[i].complete),
      finite: footers.every((footer) => footer.columns[i].finite),
    }),
  );
  // Without this option DuckDB takes a footer's bounds as proof that there is no NaN, and drops the tests for one.
  const options = held.every(({ finite }) => finite) ? source.options : { ...source.options, can_have_nan: true };
  const [local, { remotes }] = [{ ...source, options }, origin];
  const names = held.map(({ name }) => name);
  const scan = scanRows(
    remotes ? fetchedOnDemand(local, { remotes, names, skipsRows: !hidesPosition(footers[0]) }) : local,
    held,
  );
  const fields = columns.flatMap(({ name, untyped, nested }, i): Field[] => {
    const { via, dtype } = described[i];
    premises.add(JSON.stringify([first, name, held[i].name, dtypeKey(dtype), via, nested, durationUnits(stored, name)]));
    if (!held[i].nullable) premises.add(JSON.stringify([first, name, "complete"]));
    if (held[i].finite) premises.add(JSON.stringify([first, name, "finite"]));
    if (untyped) return [];
    const value = withNestedFacts(via ? call(via, [held[i]], dtype) : held[i], nested);
    return [field(name, restored(value.finite ? value : nanToNull(value), name, stored))];
  });
  premises.add(JSON.stringify([first, footers.length, hidesPosition(footers[0]), source.rowCounts?.slice(0, -1)]));
  const inRun = footers.length > 1 && !hidesPosition(footers[0]) ? call("parquet_file_of", [scan.position], INT64) : int(0);
  const file = first ? plus(inRun, int(first)) : inRun;
  for (const [name, values] of origin.partitions)
    if (!columns.some((one) => one.name === name))
      fields.push(field(name, typedPartition(values, file, stored.dtypes.get(name))));
  return scanTable(scan, fields);
}

const descriptionsByEngine = new WeakMap<Engine, WeakMap<Footer, DescribedColumn[]>>();

/** The columns that the engine finds in the file of this footer. */
async function describeFile(
  { engine, run }: Context,
  footer: Footer,
  options: FileSource["options"],
): Promise<DescribedColumn[]> {
  const known = descriptionsByEngine.get(engine) ?? new WeakMap<Footer, DescribedColumn[]>();
  descriptionsByEngine.set(engine, known);
  const described =
    known.get(footer) ??
    (await engine.describe(selectFromFiles({ format: "parquet", paths: [footer.path], options }), run).catch((error) => {
      const damaged = error.code === "BAD_FILE" || blamesContent(error);
      throw damaged ? badFile(footer.path, `cannot be read as Parquet. ${error.message}`, error.cause) : error;
    }));
  known.set(footer, described);
  return described;
}

async function runTables(context: Context, footers: readonly Footer[]): Promise<Table[]> {
  const { origin } = context;
  const folders = (position: number): string => JSON.stringify([...origin.partitions.values()].map((values) => values[position]));
  const descriptions = new Map<string, DescribedColumn[]>();
  const tables: Table[] = [];
  let first = 0;
  for (const files of runsOf(footers, (footer, i) => kindOf(footer) + (hidesPosition(footer) ? folders(i) : ""))) {
    const paths = files.map(({ path }) => path);
    // DuckDB would make columns of every folder in the path, also of those above the one that was asked for.
    const options: FileSource["options"] = paths.some((path) => path.includes("=")) ? { hive_partitioning: false } : {};
    const described = descriptions.get(files[0].schema) ?? (await describeFile(context, files[0], options));
    descriptions.set(files[0].schema, described);
    const verify: FileSource["verify"] = async (run) => origin.verify?.(run);
    const source: FileSource = {
      kind: "file",
      name: origin.name,
      owner: origin.runtime,
      format: "parquet",
      paths,
      options,
      rowCounts: files.map(({ rows }) => rows),
      verify,
    };
    tables.push(runTable(context, files, first, source, described));
    first += files.length;
  }
  return tables;
}

/** The column as a category, if it was written from one. As in pandas, other writers' categories must be text. */
async function asCategory(
  { origin, run }: Context,
  table: Table,
  { label, expr }: Field,
  footers: readonly Footer[],
): Promise<Expr> {
  const name = label as string;
  const lists: Iterable<Physical>[] = [];
  let [isCategory, isWhole, isOrdered] = [false, !origin.partitions.has(name), false];
  for (const footer of footers) {
    const [own, hint] = [
      footer.stored.dtypes.get(name),
      expr.dtype.kind === "str" ? footer.stored.hints.get(name)?.category : undefined,
    ];
    const listed = own?.kind === "category" && sameType(own.value, expr.dtype) ? own : undefined;
    isCategory ||= (listed ?? hint) !== undefined;
    isOrdered ||= (listed ?? hint)?.ordered === true;
    if (listed) lists.push(knownItems(listed.categories) ?? []);
    else if (hint && (hint.ordered || hint.count !== undefined)) {
      throwIfAborted(run.signal);
      const remote = origin.remotes?.get(footer.path);
      const entries = await readDictionary(footer, name, remote && ((page) => remote.read(page, run.signal)));
      lists.push(entries);
      isWhole &&= entries.size === hint.count;
    } else isWhole = false;
  }
  if (!lists.length) return isCategory ? toCategory(table, expr) : expr;
  if (!isWhole) lists.push(await observedValues(table, expr, (query) => fetchBatch(query, run)));
  return retype(expr, categoryOf(mergedCategories(lists), expr.dtype, isOrdered));
}

/** Refuses a file if the engine cannot read one of the columns that `choice` takes from it. */
function requireReadable(footers: readonly Footer[], names: readonly string[], choice: Choice): void {
  if (!footers.some(({ columns }) => columns.some(({ unreadable }) => unreadable))) return;
  const all = names.map((name) => ({ label: name, name }));
  const { index, columns } = splitIndex(all, footers[0].stored, choice);
  const wanted = new Set([...index, ...columns].map(({ name }) => name));
  for (const footer of footers) {
    const column = footer.columns.find(({ name, unreadable }) => unreadable && wanted.has(name));
    const advice = "Write the file again with other settings, or leave the column out with columns.";
    if (column) throw badFile(footer.path, `cannot be read: column ${quote(column.name)} is ${column.unreadable}. ${advice}`);
  }
}

export async function flatParquet(origin: Origin, run: RunOptions, choice: Choice = {}): Promise<FlatFiles> {
  const engine = await origin.runtime.engine();
  const context = { origin, engine, run, premises: new Set<string>() };
  const footers = await readFooters(origin.paths, run);
  const names = new Set([...footers.flatMap(({ columns }) => columns.map(({ name }) => name)), ...origin.partitions.keys()]);
  const repeating = footers.find(({ columns }) => new Set(columns.map(({ name }) => name)).size < columns.length);
  if (repeating) throw badFile(repeating.path, "has two columns of one name. Column labels must be unique.");
  requireReadable(footers, [...names], choice);
  const plain = stackFiles(await runTables(context, footers), [...names]);
  const columns: Field[] = [];
  for (const one of plain.columns) columns.push(field(one.label, await asCategory(context, plain, one, footers)));
  const table = { ...plain, columns };
  const [{ stored }, length] = [footers[0], footers.reduce((sum, { rows }) => sum + rows, 0)];
  const range = usableRange(stored.range, length);
  const dtypeOf = ({ dtype }: Expr): string =>
    dtypeKey(dtype.kind === "category" && !knownItems(dtype.categories) ? dtype.value : dtype);
  for (const { label, expr } of table.columns) context.premises.add(JSON.stringify([label, dtypeOf(expr)]));
  context.premises.add(JSON.stringify([stored.levels, range?.start, range?.step]));
  return { table, stored, length, premises: context.premises };
}

/** A lazy table of Parquet files. Before each query, files that have changed must still bear out what their footers said. */
export async function parquetTable(origin: Origin, choice: Choice, run: RunOptions): Promise<Table> {
  const fits = (old: FlatFiles, now: FlatFiles): boolean => [...old.premises].every((premise) => now.premises.has(premise));
  const { table, stored, length } = await readVerified(
    origin,
    run,
    (files, options) => flatParquet(files, options, choice),
    fits,
  );
  return restoreFrame(table, stored, choice, length);
}
