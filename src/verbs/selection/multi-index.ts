import { invalidArgument, quote } from "../../errors.js";
import { isArrayLike } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { indexFromLevels, indexFromValues } from "../construct/from-values.js";
import { type LocalColumn, localTable, localValues } from "../construct/tables.js";
import { productOf } from "./index-edits.js";
import { setIndex, withLevels } from "./levels.js";

/** One level's labels: values in JavaScript, or a lazy table whose columns they are. */
export type LevelSource = ArrayLike<unknown> | Table;

function asIndex(source: LevelSource): Table {
  return isArrayLike(source)
    ? indexFromLevels([{ label: null, values: source }])
    : { ...withLevels(source as Table, (source as Table).columns), columns: [] };
}

export function fromArrays(levels: readonly LevelSource[]): Table {
  if (levels.every(isArrayLike)) {
    if (levels.some(({ length }) => length !== levels[0].length))
      throw invalidArgument("The arrays of fromArrays must all have the same length.");
    return indexFromLevels(levels.map((values) => ({ label: null, values })));
  }
  const tables = levels.map(asIndex);
  // Labels that are all in memory stay there, where a date as text can be told from a period.
  const local = tables.flatMap((table) => table.index.map(({ label, expr }) => ({ label, vector: localValues(table, expr) })));
  const isLocal = (level: (typeof local)[number]): level is LocalColumn =>
    level.vector !== null && level.vector.length === local[0].vector?.length;
  if (tables.some(({ rows }) => rows !== tables[0].rows) && local.every(isLocal)) return localTable([], local);
  const [first, ...rest] = tables;
  return rest.length
    ? setIndex(
        first,
        rest.map((level) => ({ ...level, columns: level.index })),
        true,
        true,
      )
    : first;
}

export function fromTuples(tuples: unknown, names: unknown): Table {
  if (!Array.isArray(tuples) || !tuples.every(Array.isArray))
    throw invalidArgument(`fromTuples takes an array of arrays, not ${quote(tuples)}.`);
  if (tuples.length) return indexFromValues(tuples, null);
  if (!Array.isArray(names) || !names.length)
    throw invalidArgument("fromTuples needs names to know the levels of an empty index.");
  return fromArrays(names.map(() => []));
}

// A product this small is made in memory, where it can label a frame without a join.
const LARGEST_LOCAL_PRODUCT = 10_000;

export function fromProduct(factors: readonly LevelSource[]): Table {
  if (!factors.every(isArrayLike)) return productOf(factors.map(asIndex));
  const size = (from: number): number => factors.slice(from).reduce((product, { length }) => product * length, 1);
  if (!size(0) || size(0) > LARGEST_LOCAL_PRODUCT) return productOf(factors.map(asIndex));
  return fromArrays(
    factors.map((values, i) => {
      const run = size(i + 1);
      return Array.from({ length: size(0) }, (_, row) => values[Math.floor(row / run) % values.length]);
    }),
  );
}
