import type { RunOptions } from "../engine/engine.js";
import { fetcher, onlyRunOptions } from "../frame/run.js";
import { countRows, countWhere, isNull } from "../plan/build.js";
import { type DType, dtypeName, isNumber, isTime } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { floorDivide } from "../plan/object.js";
import { groupRows } from "../plan/rows.js";
import type { Field } from "../plan/table.js";
import { Timedelta } from "../plan/time.js";
import { fromPhysical } from "../plan/value.js";
import { physicalAt } from "../plan/vector.js";
import { contextOf, reduce } from "../verbs/statistics/reductions.js";
import { builtinCheck } from "./check.js";
import { Column, Index } from "./column.js";
import { inputTable } from "./report.js";
import { DataFrameSchema } from "./schema.js";
import type { Validatable } from "./types.js";

const hasBounds = (dtype: DType): boolean => isNumber(dtype) || isTime(dtype);

/** A bound that JavaScript cannot hold exactly is rounded outwards, so that the frame passes its own schema. */
function boundOf(held: Physical, dtype: DType, upper: boolean): unknown {
  const rounded = (unit: bigint): bigint => (upper ? -floorDivide(-(held as bigint), unit) : floorDivide(held as bigint, unit));
  if (dtype.kind === "datetime") return new Date(Number(rounded(dtype.nanos ? 1_000_000n : 1000n)));
  if (dtype.kind === "timedelta") return new Timedelta(held as bigint);
  if (dtype.kind !== "decimal" || dtype.precision <= 15) return fromPhysical(held, dtype);
  const whole = Number(rounded(10n ** BigInt(dtype.scale)));
  return Number.isSafeInteger(whole) ? whole : whole + (upper ? 1 : -1) * Math.abs(whole) * 1e-12;
}

/**
 * A first draft of a schema, which the frame passes: each column's dtype, whether it has gaps, and the range of its
 * numbers or times. An index is included if it has a name. It takes one scan.
 *
 * @example
 * import { inferSchema } from "pintail/validate";
 * const schema = await inferSchema(new pt.DataFrame({ price: [8, 12, null] }));
 * schema.columns.price.checks.map((check) => check.name); // => ["ge(8)", "le(12)"]
 */
export async function inferSchema(frame: Validatable<unknown, unknown>, options?: RunOptions): Promise<DataFrameSchema> {
  const fetch = fetcher(onlyRunOptions("inferSchema", options));
  const table = inputTable("inferSchema", frame);
  const levels = table.index.some(({ label }) => label !== null) ? table.index : [];
  const measures = new Map(
    [...levels, ...table.columns].map((each) => {
      const extremes = hasBounds(each.expr.dtype) ? (["min", "max"] as const) : [];
      return [each, [countWhere(isNull(each.expr)), ...extremes.map((name) => reduce(name, each, contextOf(table)))]];
    }),
  );
  const wanted = [countRows(), ...[...measures.values()].flat()];
  const { rows, values } = groupRows(table.rows, [], wanted);
  const { vectors } = await fetch({ rows, order: [], outputs: values.map((expr) => ({ name: "value", expr })) });
  const results = new Map(wanted.map((measure, i) => [measure, physicalAt(vectors[i], 0)]));
  const observed = (each: Field): object => {
    const { dtype } = each.expr;
    const [gaps, ...extremes] = (measures.get(each) ?? []).map((measure) => results.get(measure) ?? null);
    const checks = extremes.flatMap((held, i) =>
      held === null ? [] : [builtinCheck(i ? "le" : "ge", [boundOf(held, dtype, i > 0)])],
    );
    return { dtype: dtypeName(dtype), nullable: Number(gaps) > 0, checks };
  };
  return new DataFrameSchema(new Map(table.columns.map((each) => [each.label as string, new Column(observed(each))])), {
    index: levels.length ? levels.map((level) => new Index({ ...observed(level), name: level.label })) : null,
  });
}
