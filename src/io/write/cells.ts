import type { RunOptions } from "../../engine/engine.js";
import { call, cases, compare, countWhere, int, nullOf, text } from "../../plan/build.js";
import { DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { objectParts, plain, toMicros } from "../../verbs/convert.js";
import { fetchAggregates } from "../fetch-aggregates.js";

/** `write` on a column's plain values. An `object` column is written kind by kind; `isJson` marks its lists and structs. */
export function eachKind(column: Expr, write: (value: Expr, isJson: boolean) => Expr): Expr {
  const x = plain(column);
  if (x.dtype.kind !== "object") return write(x, false);
  const parts = objectParts(x);
  return cases(
    parts.map(({ holds, value }, i) => [holds, write(value, i === parts.length - 1)]),
    nullOf(STR),
  );
}

export const formatTime = (x: Expr, format: string): Expr => call("file_format_time", [x, text(format)], STR);

export function withoutZone(x: Expr): Expr {
  return x.dtype.kind === "datetime" && x.dtype.zone !== null ? call("wall_clock", [x, text(x.dtype.zone)], DATETIME) : x;
}

const DETAILS = [
  [1000, "%Y-%m-%d %H:%M:%S.%f"],
  [1_000_000, "%Y-%m-%d %H:%M:%S.%g"],
  [86_400_000_000, "%Y-%m-%d %H:%M:%S"],
] as const;

/** pandas writes a column of times with only as much detail as some value in it needs. This takes one pass over those columns. */
export async function timeFormats(rows: Plan, columns: readonly Expr[], run: RunOptions): Promise<Map<Expr, string>> {
  const times = columns.filter(({ dtype }) => dtype.kind === "datetime" && dtype.zone === null);
  const finerThan = (count: Expr, unit: number): Expr =>
    countWhere(compare("ne", call("floor_mod", [count, int(unit)], INT64), int(0)));
  const probes = times.map((x) => [
    ...(x.dtype.kind === "datetime" && x.dtype.nanos
      ? [[finerThan(call("time_to_nanos", [x], INT64), 1000), "%Y-%m-%d %H:%M:%S.%n"] as const]
      : []),
    ...DETAILS.map(([unit, format]) => [finerThan(toMicros(x), unit), format] as const),
  ]);
  const counts = await fetchAggregates(
    rows,
    probes.flat().map(([count]) => count),
    run,
  );
  return new Map(times.map((x, i) => [x, probes[i][counts.splice(0, probes[i].length).findIndex(Boolean)]?.[1] ?? "%Y-%m-%d"]));
}
