import { concatText, listFrom, literal } from "../../plan/build.js";
import { type DType, listOf, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { asText } from "../elementwise/as-text.js";

// The labels of bins, as pandas prints its intervals.

/** A bigint is a whole number or a count of microseconds; a number is a float. */
export type Edge = number | bigint;

export interface Closure {
  readonly right: boolean;
  readonly includeLowest: boolean;
}

/** A float as Python prints it. */
function floatText(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const size = Math.abs(value);
  if (size >= 1e16 || (size < 1e-4 && size > 0)) return value.toExponential().replace(/(e[+-])(\d)$/, "$10$2");
  return Number.isInteger(value) ? `${Object.is(value, -0) ? "-0" : value}.0` : String(value);
}

function roundHalfEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

/** `precision` decimals, counted after the leading zeros of a number below 1. NumPy's arithmetic, so its last digits. */
function rounded(edge: Edge, precision: number): Edge {
  if (typeof edge === "bigint" || !Number.isFinite(edge) || edge === 0) return edge;
  const digits = Math.abs(edge) < 1 ? precision - Math.floor(Math.log10(Math.abs(edge))) - 1 : precision;
  const scale = Number(`1e${digits}`);
  return Number.isFinite(edge * scale) ? roundHalfEven(edge * scale) / scale : edge;
}

const MOST_PRECISION = 19;

/** Each edge as text, with at least enough decimals to tell them apart. */
function numberTexts(edges: readonly Edge[], least: number, widened: boolean): string[] {
  const apart = (digits: number): boolean => new Set(edges.map((edge) => rounded(edge, digits))).size === edges.length;
  let precision = least;
  while (precision <= MOST_PRECISION && !apart(precision)) precision++;
  if (precision > MOST_PRECISION) precision = least;
  const shown = edges.map((edge) => rounded(edge, precision));
  if (widened)
    shown[0] = typeof shown[0] === "bigint" && precision === 0 ? shown[0] - 1n : Number(shown[0]) - Number(`1e-${precision}`);
  return shown.map((edge) => (typeof shown[0] === "bigint" ? String(edge) : floatText(Number(edge))));
}

/** A list with the label of each bin. `time` is the dtype of edges that are times. */
export function intervalLabels(edges: readonly Edge[], closure: Closure, precision: number, time: DType | null): Expr {
  const { right } = closure;
  // pandas shows that the first bin holds its lower edge by moving that edge down a little.
  const widened = right && closure.includeLowest;
  const spans = <T>(ends: readonly T[]): (T | string)[][] =>
    ends.slice(1).map((end, i) => [right ? "(" : "[", ends[i], ", ", end, right ? "]" : ")"]);
  if (!time)
    return literal(
      spans(numberTexts(edges, precision, widened)).map((parts) => parts.join("")),
      listOf(STR),
    );
  const texts = edges.map((edge, i) => asText(literal(BigInt(edge) - BigInt(widened && i === 0), time)));
  return listFrom(
    spans(texts).map((parts) => concatText(...parts)),
    STR,
  );
}
