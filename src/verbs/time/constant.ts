import { type ErrorCode, PintailError } from "../../errors.js";
import { literal, RAISED } from "../../plan/build.js";
import { applyRewrites } from "../../plan/date-text.js";
import type { Call, Expr, Physical } from "../../plan/expr.js";
import { floorDivide } from "../../plan/object.js";
import { formatTimestamp, MICROS_PER_DAY, utcMillis, zoneOffset } from "../../plan/time.js";

// `toDatetime("…")` and `dateRange` answer at once, with no engine. They evaluate here the same expressions
// that columns compile to SQL, so that each rule about times is written once.

const dateAt = (micros: bigint): Date => new Date(Number(floorDivide(micros, 1000n)));
const PARTS: Record<string, (date: Date) => number> = {
  year: (date) => date.getUTCFullYear(),
  month: (date) => date.getUTCMonth() + 1,
  day: (date) => date.getUTCDate(),
};

/** The templates that give null when any argument is null. */
const STRICT: Record<string, (...args: never[]) => Physical> = {
  identity: (value: Physical) => value,
  to_micros: (value: bigint) => value,
  from_micros: (value: bigint) => value,
  time_to_nanos: (value: bigint) => value,
  time_from_nanos: (value: bigint) => value,
  add: (a: bigint, b: bigint) => a + b,
  subtract: (a: bigint, b: bigint) => a - b,
  multiply: (a: bigint, b: bigint) => a * b,
  abs: (value: bigint) => (value < 0 ? -value : value),
  time_floor_divide: floorDivide,
  time_floor_mod: (a: bigint, b: bigint) => a - floorDivide(a, b) * b,
  not: (value: boolean) => !value,
  eq: (a: Physical, b: Physical) => a === b,
  ne: (a: Physical, b: Physical) => a !== b,
  lt: (a: bigint, b: bigint) => a < b,
  le: (a: bigint, b: bigint) => a <= b,
  gt: (a: bigint, b: bigint) => a > b,
  ge: (a: bigint, b: bigint) => a >= b,
  in: (value: Physical, ...values: Physical[]) => values.includes(value),
  concat: (a: string, b: string) => a + b,
  list_item: (list: Physical[], position: bigint) => list[Number(position)] ?? null,
  list_position: (list: Physical[], item: Physical) => (list.includes(item) ? BigInt(list.indexOf(item)) : null),
  wall_clock: (instant: bigint, zone: string) =>
    Number.isNaN(dateAt(instant).getTime()) ? null : instant + zoneOffset(instant, zone),
  time_part: (part: string, wall: bigint) => BigInt(PARTS[part](dateAt(wall))),
  time_month_start(year: bigint, month: bigint) {
    const millis = utcMillis(Number(year), Number(month), 1);
    return Number.isNaN(millis) ? null : BigInt(millis) * 1000n;
  },
  time_lower: (value: string) => value.replace(/^ +| +$/g, "").toLowerCase(),
  text_length: (value: string) => BigInt(value.length),
  time_pad_right: (value: string, width: bigint, fill: string) => value.padEnd(Number(width), fill).slice(0, Number(width)),
  regex_test: (value: string, pattern: string) => new RegExp(pattern).test(value),
  regex_replace: (value: string, pattern: string, replacement: string) => applyRewrites(value, [[pattern, replacement]]),
  time_groups(value: string, pattern: string, names: string[]) {
    const match = new RegExp(pattern).exec(value);
    return names.map((name, i) => [name, match?.[i + 1] ?? ""]);
  },
  time_group: (groups: [string, string][], name: string) => groups.find(([key]) => key === name)?.[1] ?? null,
  time_round: (value: number) => BigInt(Math.sign(value) * Math.round(Math.abs(value))),
  truncate_finite: (value: number) => (Number.isFinite(value) ? BigInt(Math.trunc(value)) : null),
};

function converted(value: Physical, { dtype, args: [source] }: Call): Physical {
  if (source.dtype.kind === "date") return BigInt(value as number) * MICROS_PER_DAY;
  if (dtype.kind === "str") return source.dtype.kind === "datetime" ? formatTimestamp(value as bigint) : String(value);
  if (typeof value === "string" && !/^ *[+-]?[\d.]+$/.test(value)) return null;
  return dtype.kind === "float" ? Number(value) : BigInt(value as string);
}

function apply(expr: Call, at: (expr: Expr) => Physical): Physical {
  const { fn, args } = expr;
  switch (fn) {
    case "case":
      for (let i = 0; i < args.length - 1; i += 2) if (at(args[i])) return at(args[i + 1]);
      return at(args[args.length - 1]);
    case "check": {
      if (!at(args[0])) return at(args[2]);
      const raised = (at(args[1]) as string).slice(RAISED.open.length, -RAISED.close.length);
      throw new PintailError(raised.slice(0, raised.indexOf(":")) as ErrorCode, raised.slice(raised.indexOf(":") + 1));
    }
  }
  const values = args.map(at);
  const missing = values.includes(null);
  switch (fn) {
    case "coalesce":
      return values.find((value) => value !== null) ?? null;
    case "is_null":
      return missing;
    case "is_not_null":
      return !missing;
    case "is_true":
      return values[0] === true;
    case "and":
      return values.includes(false) ? false : missing ? null : true;
    case "or":
      return values.includes(true) ? true : missing ? null : false;
    case "cast":
    case "try_cast":
      return missing ? null : converted(values[0], expr);
    default:
      return missing ? null : STRICT[fn](...(values as never[]));
  }
}

/** The value of a time expression that is built on literals alone. */
export function constantValue(expr: Expr): Physical {
  const known = new Map<Expr, Physical>();
  const at = (node: Expr): Physical => {
    if (node.kind === "literal") return node.value;
    if (!known.has(node)) known.set(node, apply(node as Call, at));
    return known.get(node) as Physical;
  };
  return at(expr);
}

export const folded = (expr: Expr): Expr => literal(constantValue(expr), expr.dtype);
