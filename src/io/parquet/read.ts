import { MICROSECOND } from "../../engine/arrow/types.js";
import type { Described, Engine, RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { call, column, int, nanToNull, plus, retype, times } from "../../plan/build.js";
import { type CategoryType, type DType, dtypeKey, INT64, sameType, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { scanRows } from "../../plan/rows.js";
import type { FileSource } from "../../plan/source.js";
import { type Field, field, mapColumns, type Table } from "../../plan/table.js";
import { selectAll } from "../../sql/duckdb/parquet.js";
import { toCategory } from "../../verbs/category/encode.js";
import { knownItems } from "../../verbs/category/lists.js";
import { categoryOf, scanTable } from "../../verbs/construct.js";
import { floorDiv } from "../../verbs/time/ticks.js";
import { badFile } from "../file-errors.js";
import type { Origin } from "../file-table.js";
import { mergedCategories, observedValues } from "../interchange/categories.js";
import type { Stored } from "../interchange/metadata.js";
import { typedPartition } from "../interchange/partitions.js";
import { type Choice, restoredExpr, restoreFrame, usableRange } from "../interchange/restore.js";
import { runsOf, stackFiles } from "../interchange/stack.js";
import { stamps } from "../watch.js";
import { readDictionaries } from "./dictionaries.js";
import { blamingFiles, type Footer, readFooters } from "./footers.js";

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
  const { unit = MICROSECOND } = (sameType(expr.dtype, INT64) && stored.hints.get(name)) || {};
  const counted =
    unit < MICROSECOND ? times(expr, int(1000 ** (MICROSECOND - unit))) : unit > MICROSECOND ? floorDiv(expr, 1000n) : expr;
  return restoredExpr(counted, writtenType(stored, name));
}

/** Equal for files that one scan can read. */
function kindOf({ schema, columns, stored }: Footer): string {
  const meaning = ({ name }: Footer["columns"][number]): unknown => [
    name,
    dtypeKey(writtenType(stored, name) ?? INT64),
    stored.hints.get(name)?.unit,
  ];
  return schema + JSON.stringify(columns.map(meaning));
}

const hidesPosition = ({ columns }: Footer): boolean =>
  columns.some(({ spelling }) => /^file_(row_number|index)$/i.test(spelling));

/** `first` is the position of the run's first file among all. */
function runTable(
  { origin, premises }: Context,
  footers: readonly Footer[],
  first: number,
  source: FileSource,
  described: readonly Described[],
): Table {
  const [{ columns, stored }] = footers;
  const held = described.map(({ name, dtype }, i) =>
    column(name, dtype, { nullable: !footers.every((footer) => footer.columns[i].complete) }),
  );
  const scan = scanRows(source, held);
  const fields = columns.flatMap(({ name, untyped }, i): Field[] => {
    const { via, dtype } = described[i];
    premises.add(JSON.stringify([first, name, held[i].name, dtypeKey(dtype), via, untyped, stored.hints.get(name)?.unit]));
    if (!held[i].nullable) premises.add(JSON.stringify([first, name, "complete"]));
    return untyped ? [] : [field(name, restored(nanToNull(via ? call(via, [held[i]], dtype) : held[i]), name, stored))];
  });
  premises.add(JSON.stringify([first, footers.length, hidesPosition(footers[0]), source.rowCounts?.slice(0, -1)]));
  const inRun = footers.length > 1 && !hidesPosition(footers[0]) ? call("parquet_file_of", [scan.position], INT64) : int(0);
  const file = first ? plus(inRun, int(first)) : inRun;
  for (const [name, values] of origin.partitions)
    if (!columns.some((one) => one.name === name))
      fields.push(field(name, typedPartition(values, file, stored.dtypes.get(name))));
  return scanTable(scan, fields);
}

async function runTables(context: Context, footers: readonly Footer[]): Promise<Table[]> {
  const { origin, engine, run } = context;
  const folders = (position: number): string => JSON.stringify([...origin.partitions.values()].map((values) => values[position]));
  const descriptions = new Map<string, Described[]>();
  const tables: Table[] = [];
  let first = 0;
  for (const files of runsOf(footers, (footer, i) => kindOf(footer) + (hidesPosition(footer) ? folders(i) : ""))) {
    const paths = files.map(({ path }) => path);
    // DuckDB would make columns of every folder in the path, also of those above the one that was asked for.
    const reading = {
      format: "parquet",
      paths,
      options: paths.some((path) => path.includes("=")) ? { hive_partitioning: false } : {},
    } as const;
    const described =
      descriptions.get(files[0].schema) ??
      (await blamingFiles(paths.slice(0, 1), (one) => engine.describe(selectAll({ ...reading, paths: one } as FileSource), run)));
    descriptions.set(files[0].schema, described);
    const verify: FileSource["verify"] = async (options) => origin.verify?.(options);
    const source = {
      kind: "file",
      name: origin.name,
      owner: origin.runtime,
      ...reading,
      rowCounts: files.map(({ rows }) => rows),
      verify,
    } as FileSource;
    tables.push(runTable(context, files, first, source, described));
    first += files.length;
  }
  return tables;
}

/** Makes categories of the columns that were written from them. */
async function withCategories({ engine, origin, run }: Context, table: Table, footers: readonly Footer[]): Promise<Table> {
  const own = ({ stored }: Footer, { label, expr }: Field): CategoryType | undefined => {
    const dtype = stored.dtypes.get(label as string);
    return dtype?.kind === "category" && sameType(dtype.value, expr.dtype) ? dtype : undefined;
  };
  // As in pandas, only a column of text comes back from other writers as a category.
  const hinted = (footer: Footer, { label, expr }: Field): { ordered: boolean; count?: number } | undefined =>
    expr.dtype.kind === "str" ? footer.stored.hints.get(label as string)?.category : undefined;
  const hasOrder = (footer: Footer, one: Field): boolean =>
    !own(footer, one) && (hinted(footer, one)?.ordered || hinted(footer, one)?.count !== undefined);
  const paged = table.columns.filter((one) => footers.some((footer) => hasOrder(footer, one)));
  const pages = await readDictionaries(
    engine,
    footers.filter((footer) => paged.some((one) => hasOrder(footer, one))),
    paged.map(({ label }) => label as string),
    run,
  );
  const exprs: Expr[] = [];
  for (const one of table.columns) {
    const { label, expr } = one;
    const source = footers.map((footer) => own(footer, one) ?? hinted(footer, one)).find(Boolean);
    if (!source || !(paged.includes(one) || footers.some((footer) => own(footer, one)))) {
      exprs.push(source ? toCategory(table, expr) : expr);
      continue;
    }
    let isWhole = !origin.partitions.has(label as string);
    const lists = footers.map((footer): Iterable<Physical> => {
      const [dtype, entries] = [own(footer, one), pages.get(footer.path)?.get(label as string)];
      if (!dtype && (!entries || entries.size !== hinted(footer, one)?.count)) isWhole = false;
      return (dtype && knownItems(dtype.categories)) ?? entries ?? [];
    });
    if (!isWhole) lists.push(await observedValues(table, expr, (query) => fetchBatch(query, run)));
    exprs.push(retype(expr, categoryOf(mergedCategories(lists), expr.dtype, source.ordered)));
  }
  return mapColumns(table, (_expr, _field, i) => exprs[i]);
}

export async function flatParquet(origin: Origin, run: RunOptions): Promise<FlatFiles> {
  const engine = await origin.runtime.engine();
  const context = { origin, engine, run, premises: new Set<string>() };
  const footers = await readFooters(engine, origin.paths, run);
  const names = new Set([...footers.flatMap(({ columns }) => columns.map(({ name }) => name)), ...origin.partitions.keys()]);
  const repeating = footers.find(({ columns }) => new Set(columns.map(({ name }) => name)).size < columns.length);
  if (repeating) throw badFile(repeating.path, "has two columns of one name. Column labels must be unique.");
  const table = await withCategories(context, stackFiles(await runTables(context, footers), [...names]), footers);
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
  let seen = await stamps(origin.paths);
  const { table, stored, length, premises } = await flatParquet(origin, run);
  origin.verify = async ({ signal }) => {
    const now = await stamps(origin.paths);
    const changed = origin.paths.find((_, i) => now[i] !== seen[i]);
    if (changed === undefined) return;
    for (const path of origin.paths) await origin.runtime.checkAccess(path);
    const again = await flatParquet({ ...origin, verify: undefined }, { signal });
    if (![...premises].every((premise) => again.premises.has(premise)))
      throw badFile(changed, "has changed since it was read, and no longer fits this frame's columns. Read it again.");
    seen = now;
  };
  return restoreFrame(table, stored, choice, length);
}
