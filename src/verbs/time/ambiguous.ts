import { aggregate, and, check, compare, int, isTrue, not, over, when, windowCall } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import type { OccurrenceChooser } from "./zones.js";

/**
 * pandas' `ambiguous="infer"`. In each run of neighbouring rows whose readings occur twice, the readings must go back or
 * repeat exactly once, and those before that are the first occurrence.
 */
export function inferOccurrence({ rows, order }: Table): OccurrenceChooser {
  return (twice, wall) => {
    const inOrder = { rows, orderBy: order };
    const soFar = { ...inOrder, frame: { unit: "rows", start: null, end: 0 } } as const;
    const counted = (condition: Expr): Expr => aggregate("count", [when(condition, int(1))], INT64, { nullable: false });
    const before = windowCall("lag", [when(twice, wall), int(1)], wall.dtype, inOrder);
    const turns = counted(and(twice, isTrue(compare("le", wall, before))));
    const partitionBy = [named(over(counted(not(twice)), soFar), "run")];
    return check(
      compare("eq", over(turns, { ...soFar, partitionBy }), int(0)),
      and(twice, compare("ne", over(turns, { rows, partitionBy }), int(1))),
      "INVALID_VALUE",
      'ambiguous: "infer" cannot place ',
      wall,
      ": the rows around it must pass through the repeated hour exactly twice. Pass a boolean for each row instead.",
    );
  };
}
