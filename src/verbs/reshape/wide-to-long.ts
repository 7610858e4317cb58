import { invalidArgument, PintailError, quote } from "../../errors.js";
import { nullOf } from "../../plan/build.js";
import { NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { exprsOf, field, findColumn, getColumn, type Table, withColumns } from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import { isUniqueOn } from "../combine/keys.js";
import { type Fetch, scalarQuery } from "../queries.js";
import { allDifferent } from "../selection/duplicates.js";
import { compilePattern, escapePattern } from "../text/pattern/compile.js";
import { matcher } from "../text/pattern/run.js";
import { lengthen } from "./lengthen.js";
import { asSorted, markUnsorted } from "./level-order.js";

// Columns whose labels are a stub and a suffix, such as `sales2023`, become a column for each stub and a row for each suffix.

export interface WideToLongSpec {
  readonly stubs: readonly string[];
  /** The columns that identify a row. */
  readonly ids: readonly unknown[];
  /** The name of the index level of suffixes. */
  readonly name: string;
  readonly sep: string;
  /** A pattern for the suffixes. */
  readonly suffix: unknown;
}

const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;

/** For each stub, its columns by their suffixes. */
function columnsByStub(table: Table, { stubs, sep, suffix }: WideToLongSpec): Map<string, string>[] {
  const { source, flags } = suffix instanceof RegExp ? suffix : { source: suffix, flags: undefined };
  return stubs.map((stub) => {
    const matches = matcher(compilePattern(`^${escapePattern(stub + sep)}(?:${source})$`, { flags }), 1);
    const labels = table.columns.map(({ label }) => label as string).filter((label) => matches(label).length);
    return new Map(labels.map((label) => [label.slice(stub.length + sep.length), label]));
  });
}

async function requireUniqueIds(table: Table, ids: Table["columns"], fetch: Fetch): Promise<void> {
  if (isUniqueOn(table, exprsOf(ids))) return;
  const { vectors } = await fetch(scalarQuery([allDifferent(table, ids)]));
  if (physicalAt(vectors[0], 0)) return;
  const labels = quote(ids.map(({ label }) => label));
  throw new PintailError(
    "DUPLICATE_LABEL",
    `wideToLong needs the columns ${labels} to tell the rows apart, but their values repeat.`,
  );
}

export async function stubsToRows(input: Table, spec: WideToLongSpec, fetch: Fetch): Promise<Table> {
  const ids = spec.ids.map((label) => getColumn(input, label));
  if (!ids.length || !spec.stubs.length) throw invalidArgument("wideToLong needs at least one stub name, and one column in i.");
  const taken = spec.stubs.find((stub) => findColumn(input, stub));
  if (taken !== undefined)
    throw new PintailError("DUPLICATE_LABEL", `The stub name ${quote(taken)} is already a column. Rename that.`);
  await requireUniqueIds(input, ids, fetch);

  const found = columnsByStub(input, spec);
  const areNumbers = found.every((columns) => [...columns.keys()].every((suffix) => NUMBER.test(suffix)));
  const labelOf = (suffix: string): unknown =>
    !areNumbers ? suffix : /^[+-]?\d+$/.test(suffix) ? BigInt(suffix) : Number(suffix);
  const byValue = found.map((columns) => new Map([...columns].map(([suffix, label]) => [labelOf(suffix), label])));
  if (byValue.some((columns, i) => columns.size < found[i].size))
    throw new PintailError("DUPLICATE_LABEL", "Two columns of one stub have suffixes that are the same number. Rename one.");
  const suffixes = [...new Set(byValue.flatMap((columns) => [...columns.keys()]))];
  const cell = (label: string | undefined): Expr => (label === undefined ? nullOf(NULL) : getColumn(input, label).expr);
  const cells = byValue.map((columns) => suffixes.map((suffix) => cell(columns.get(suffix))));

  const used = new Set(found.flatMap((columns) => [...columns.values()]));
  const others = input.columns
    .filter((column) => !ids.includes(column) && !used.has(column.label as string))
    .sort((a, b) => comparePhysical(a.label, b.label));
  const { table, position, levels, values } = lengthen({ ...input, index: ids, columns: others }, suffixes, cells);
  // As in pandas, the rows go suffix by suffix under one id column, and id by id under several.
  const order = ids.length === 1 ? [sortKey(position), ...table.order] : [...table.order, sortKey(position)];
  if (ids.length === 1) markUnsorted(table.index[0].expr);
  const index = [...table.index, ...asSorted([field(spec.name, levels[0].expr)])];
  const bare = (stub: string): string => (spec.sep && stub.endsWith(spec.sep) ? stub.slice(0, -spec.sep.length) : stub);
  const columns = [...table.columns, ...spec.stubs.map((stub, i) => field(bare(stub), values[i]))];
  return withColumns({ ...table, order, index, uniqueIndex: true }, columns);
}
