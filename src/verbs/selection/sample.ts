import { invalidArgument, quote } from "../../errors.js";
import { flag, integer } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { call, cast, check, compare, countRows, FALSE, float, int, not, TRUE } from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { Carrier, named, repeatRows, UNIT } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { convert } from "../convert.js";
import { round } from "../elementwise/maths.js";
import { operate } from "../elementwise/operators.js";
import { firstRows, keepRows } from "../project.js";
import { alarm, keepWithAlarm } from "./alarms.js";
import { matchRows } from "./match-rows.js";
import { rowCount } from "./positions.js";
import { ignoringIndex } from "./sort.js";

export interface SampleOptions {
  /** The number of rows. Default: 1. */
  readonly n?: number | null;
  /** The number of rows as a share of all, instead of `n`. */
  readonly frac?: number | null;
  /** Whether a row can be drawn more than once. */
  readonly replace?: boolean | null;
  /** The seed. Without one, a random seed is fixed at the call. */
  readonly randomState?: number | null;
  /** Whether the result is labelled 0…n-1. */
  readonly ignoreIndex?: boolean | null;
}

/** A random integer that is the same for the same `identity` and seed in every query. */
export function draw(identity: Expr, seed: number): Expr {
  return named(call("selection_hash", [convert(identity, INT64), int(seed)], INT64), "draw");
}

function toSeed(randomState: unknown): number {
  return randomState === undefined ? Math.floor(Math.random() * 2 ** 48) : integer("randomState", randomState, 0);
}

function withReplacement(table: Table, size: Expr, seed: number): Table {
  const rows = repeatRows(new Carrier(UNIT), size);
  const draws: Table = { rows, order: [sortKey(rows.position)], index: [], uniqueIndex: false, columns: [] };
  const position = call(
    "selection_remainder",
    [draw(rows.position, seed), call("greatest", [rowCount(table), int(1)], INT64)],
    INT64,
  );
  const { found, present } = matchRows(draws, [position], table, [rowNumber(table)], true);
  return keepRows(found, check(TRUE, not(present), "INVALID_ARGUMENT", "sample cannot draw from no rows."));
}

/** The `size` rows with the lowest hashes. Only the likely ones are ranked: too few would be 28 deviations from the mean. */
function firstDrawn(shuffled: Table, hash: Expr, size: Expr): Table {
  const share = operate("div", operate("add", operate("mul", size, float(1.1)), float(2000)), rowCount(shuffled));
  const likely = keepRows(shuffled, operate("le", hash, operate("mul", share, float(2 ** 63))));
  return keepRows(likely, compare("lt", rowNumber(likely), size));
}

interface Sampling {
  readonly replace: boolean;
  readonly seed: number;
  /** The number of rows to draw from so many. */
  sizeOf(length: Expr): Expr;
}

/** The options of `sample`, checked. */
export function sampling({ n, frac, replace = false, randomState }: Stated<SampleOptions>): Sampling {
  if (n !== undefined && frac !== undefined) throw invalidArgument("sample takes n or frac, but not both.");
  if (frac !== undefined && !(Number.isFinite(frac) && frac >= 0))
    throw invalidArgument(`frac must be a number, 0 or more, not ${quote(frac)}.`);
  if (!flag("replace", replace) && (frac ?? 0) > 1) throw invalidArgument("A frac above 1 needs { replace: true }.");
  const count = integer("n", n ?? 1, 0);
  const sizeOf = (length: Expr): Expr =>
    frac === undefined ? int(count) : cast(round(operate("mul", convert(length, FLOAT64), float(frac)), 0), INT64);
  return { replace, seed: toSeed(randomState), sizeOf };
}

export function sampleTable(table: Table, options: Stated<SampleOptions>): Table {
  const { replace, seed, sizeOf } = sampling(options);
  const { n: count = 1, frac, ignoreIndex } = options;
  const length = rowCount(table);
  const size = sizeOf(length);
  if (replace) return ignoringIndex(withReplacement(table, size, seed), ignoreIndex);

  const hash = draw(rowPosition(table), seed);
  const shuffled = sortBy(table, [sortKey(hash)]);
  if (frac !== undefined) return ignoringIndex(frac === 1 ? shuffled : firstDrawn(shuffled, hash, size), ignoreIndex);
  const raised =
    length.kind === "literal" && Number(length.value) >= count
      ? FALSE
      : alarm(
          table.rows,
          compare("lt", countRows(), size),
          "INVALID_ARGUMENT",
          `sample cannot draw ${count} of `,
          countRows(),
          " rows. Pass { replace: true }, or a smaller n.",
        );
  return ignoringIndex(firstRows(keepWithAlarm(shuffled, TRUE, raised), count), ignoreIndex);
}
