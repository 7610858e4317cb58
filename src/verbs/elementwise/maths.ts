import { and, call, cases, cast, compare, float, int, literal, minus, not, or, plus, times, when } from "../../plan/build.js";
import { BOOL, type DType, FLOAT64, INT64, intRange, isNumber, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";
import type { Field } from "../../plan/table.js";
import { toPhysical } from "../../plan/value.js";
import { assuming, convert, literalFor, narrowFloat, wrongType } from "../convert.js";

// Functions of one value, with NumPy's results. The engine throws outside a function's domain, so arguments are guarded.

type Unary = (x: Expr) => Expr | null;

const zero = (x: Expr): Expr => literalFor(0, x.dtype);

/** A function of floats. `float32` keeps its width, and every other number gives `float64`. */
function real(compute: (x: Expr) => Expr): Unary {
  return (x) => {
    if (!isNumeric(x.dtype)) return null;
    const result = compute(convert(x, FLOAT64));
    return x.dtype.kind === "float" && x.dtype.bits === 32 ? narrowFloat(result) : result;
  };
}

function logarithm(fn: FunctionTaking<1>, x: Expr): Expr {
  return when(compare("eq", x, float(0)), float(-Infinity), call(fn, [when(compare("gt", x, float(0)), x)], FLOAT64));
}

/** Kahan's correction keeps the digits that `1 + x` loses for a small `x`. */
function log1p(x: Expr): Expr {
  const sum = plus(x, float(1));
  const unchanged = or(compare("eq", sum, float(1)), compare("eq", x, float(Infinity)));
  return when(unchanged, x, times(logarithm("math_ln", sum), call("divide", [x, minus(sum, float(1))], FLOAT64)));
}

const periodic = (fn: FunctionTaking<1>): Unary =>
  real((x) => call(fn, [x.finite ? x : when(call("is_finite", [x], BOOL), x)], FLOAT64, { finite: true }));

const total = (fn: FunctionTaking<1>): Unary => real((x) => call(fn, [x], FLOAT64));
const isWithinOne = (x: Expr): Expr => compare("le", call("abs", [x], FLOAT64), float(1));
const withinOne = (fn: FunctionTaking<1>): Unary => real((x) => call(fn, [when(isWithinOne(x), x)], FLOAT64));

/** Near zero, `exp(x) - 1` would cancel; `tanh(x / 2) * (exp(x) + 1)` is the same without a subtraction. */
function expm1(x: Expr): Expr {
  return times(call("math_tanh", [times(x, float(0.5))], FLOAT64), plus(call("math_exp", [x], FLOAT64), float(1)));
}

function whole(fn: FunctionTaking<1>): Unary {
  return (x) => {
    if (x.dtype.kind === "float") return call(fn, [x], x.dtype, { finite: x.finite });
    if (x.dtype.kind === "decimal") return call(fn, [x], { ...x.dtype, scale: 0 });
    return isNumeric(x.dtype) ? x : null;
  };
}

const isSigned = ({ dtype }: Expr): boolean => isNumber(dtype) || dtype.kind === "timedelta";
const isUnsigned = ({ dtype }: Expr): boolean => dtype.kind === "int" && !dtype.signed;
const keepingType = (fn: FunctionTaking<1>, x: Expr): Expr =>
  call(fn, [x], x.dtype, { finite: x.finite, fallible: x.dtype.kind !== "float" });

export const UNARY = {
  neg(x) {
    if (x.dtype.kind === "bool") return not(x);
    // The engine's own negation would wrap an unsigned integer round.
    if (isUnsigned(x)) return call("subtract", [zero(x), x], x.dtype, { fallible: true });
    return isSigned(x) ? keepingType("negate", x) : null;
  },
  not(x) {
    if (x.dtype.kind !== "int") return x.dtype.kind === "bool" ? not(x) : null;
    return call("subtract", [literalFor(x.dtype.signed ? -1 : intRange(x.dtype)[1], x.dtype), x], x.dtype);
  },
  abs: (x) => (x.dtype.kind === "bool" || isUnsigned(x) ? x : isSigned(x) ? keepingType("abs", x) : null),
  sign: (x) =>
    isNumber(x.dtype) ? call("math_sign", [x], x.dtype.kind === "decimal" ? INT64 : x.dtype, { finite: true }) : null,
  floor: whole("math_floor"),
  ceil: whole("math_ceil"),
  sqrt: real((x) => call("square_root", [when(compare("ge", x, float(0)), x)], FLOAT64, { finite: x.finite })),
  exp: real((x) => call("math_exp", [x], FLOAT64)),
  log: real((x) => logarithm("math_ln", x)),
  log2: real((x) => logarithm("math_log2", x)),
  log10: real((x) => logarithm("math_log10", x)),
  log1p: real(log1p),
  sin: periodic("math_sin"),
  cos: periodic("math_cos"),
  tan: periodic("math_tan"),
  // Only `query` and `eval` offer the rest.
  expm1: real(expm1),
  arcsin: withinOne("math_asin"),
  arccos: withinOne("math_acos"),
  arctan: total("math_atan"),
  sinh: total("math_sinh"),
  cosh: total("math_cosh"),
  tanh: total("math_tanh"),
  arcsinh: total("math_asinh"),
  arccosh: real((x) => call("math_acosh", [when(compare("ge", x, float(1)), x)], FLOAT64)),
  arctanh: withinOne("math_atanh"),
} satisfies Record<string, Unary>;

export type UnaryName = keyof typeof UNARY;

export function unary(name: UnaryName, column: Field): Expr {
  const result = UNARY[name](assuming(FLOAT64, column).expr);
  if (!result) throw wrongType(name, column);
  return result;
}

export function arctan2(y: Field, x: Field): Expr {
  const [rise, run] = [y, x].map((side) => {
    if (!isNumeric(side.expr.dtype)) throw wrongType("arctan2", side);
    return convert(side.expr, FLOAT64);
  });
  return call("math_atan2", [rise, run], FLOAT64, { finite: true });
}

/** As NumPy does it: scale, round to the nearest even integer, and scale back. */
function roundFloat(x: Expr, decimals: number): Expr {
  const toEven = (value: Expr): Expr => call("math_round_even", [value], x.dtype, { finite: value.finite });
  if (decimals === 0) return toEven(x);
  const unit = literalFor(Number(`1e${Math.abs(decimals)}`), x.dtype);
  if (!unit.finite) return decimals > 0 ? x : when(call("is_finite", [x], BOOL), zero(x), x);
  const [there, back] = decimals > 0 ? (["multiply", "divide"] as const) : (["divide", "multiply"] as const);
  const scaled = call(there, [x, unit], x.dtype);
  const rounded = call(back, [toEven(scaled), unit], x.dtype, { finite: x.finite && decimals > 0 });
  return decimals > 0 ? when(call("is_finite", [scaled], BOOL), rounded, x) : rounded;
}

/** Integers and decimals never pass through a float. */
function roundExactly(x: Expr, decimals: number, scale: number): Expr {
  if (scale - decimals > 37) return when(call("is_not_null", [x], BOOL), convert(int(0), x.dtype));
  const fitsInt64 = x.dtype.kind === "int" && (x.dtype.signed || x.dtype.bits < 64) && decimals > -18;
  const wide: DType = fitsInt64 ? INT64 : { kind: "decimal", precision: 38, scale };
  const units = (count: number): Expr =>
    literal(toPhysical(`${count}e${-decimals}`, { kind: "decimal", precision: 38, scale }), wide);
  const value = cast(x, wide);
  const rest = call("floor_mod", [value, units(1)], wide);
  const twice = plus(rest, rest);
  const isOdd = compare("ge", call("floor_mod", [value, units(2)], wide), units(1));
  const up = or(compare("gt", twice, units(1)), and(compare("eq", twice, units(1)), isOdd));
  const step = minus(cases([[up, units(1)]], units(0)), rest);
  // 9.9 rounds to 10.0, which takes one more digit.
  const dtype = x.dtype.kind === "decimal" ? { ...x.dtype, precision: Math.min(38, x.dtype.precision + 1) } : x.dtype;
  return cast(call("add", [value, step], wide, { fallible: true }), dtype, { fallible: true });
}

/** Rounds halves to even. Values that are not numbers stay as they are. */
export function round(x: Expr, decimals: number): Expr {
  if (x.dtype.kind === "float") return roundFloat(x, decimals);
  const scale = x.dtype.kind === "decimal" ? x.dtype.scale : 0;
  return isNumber(x.dtype) && decimals < scale ? roundExactly(x, decimals, scale) : x;
}
