import { PintailError, quote } from "../../errors.js";
import { type DType, dtypeName, intRange, isNumeric, sameType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { formatTimestamp, MICROS_PER_DAY, MICROS_PER_HOUR } from "../../plan/time.js";
import { formatDecimal } from "../../plan/value.js";
import { physicalAt, type Vector } from "../../plan/vector.js";
import { unscaled } from "./numbers.js";
import type { ServerCell, ServerColumn } from "./server.js";

// Values as text that all three servers parse exactly. A server would round a value to fit its column, so each is checked first.

/** Gives null for a value that the column cannot hold exactly. */
type Writer = (held: Physical) => ServerCell;

const floatText = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

function durationText(count: bigint): string {
  const size = count < 0n ? -count : count;
  const hours = String(size / MICROS_PER_HOUR).padStart(2, "0");
  return `${count < 0n ? "-" : ""}${hours}${formatTimestamp(size % MICROS_PER_HOUR).slice("1970-01-01 00".length)}`;
}

/** A value that is neither bytes nor nested. A year before 1 or after 9999 has the form that `formatTimestamp` gives it. */
export function cellText(held: Physical, dtype: DType): string {
  switch (dtype.kind) {
    case "bool":
      return held ? "1" : "0";
    case "float":
      return floatText(held as number);
    case "decimal":
      return formatDecimal(held as bigint, dtype.scale);
    case "date":
      return formatTimestamp(BigInt(held as number) * MICROS_PER_DAY).slice(0, -" 00:00:00".length);
    case "datetime":
      return formatTimestamp(held as bigint, dtype.nanos ? 1_000_000_000n : 1_000_000n);
    case "timedelta":
      return durationText(held as bigint);
    default:
      return String(held);
  }
}

/** A parameter that is a `Date`, in UTC, as `cellText` writes a datetime. */
export const dateText = (date: Date): string => formatTimestamp(BigInt(date.getTime()) * 1000n);

/** Whether the text of a date or a time has a year from 1 to 9999, which every server reads alike. */
export const hasUsualYear = (text: string): boolean => text[4] === "-" && text[0] !== "-" && !text.startsWith("0000");

function floatWriter(from: DType, bits: number, decimals: number | undefined): Writer {
  return (held) => {
    const text = cellText(held, from);
    const value = Number(text);
    if (typeof held === "bigint" && from.kind === "int" && BigInt(value) !== held) return null;
    if (decimals !== undefined && unscaled(text, decimals) === null) return null;
    // 0.1 fits a float32, which prints it as 0.1.
    const narrowed = bits === 32 ? Math.fround(value) : value;
    return narrowed === value || Number(narrowed.toPrecision(7)) === value ? text : null;
  };
}

function numberWriter(from: DType, to: DType, { decimals, isWide }: ServerColumn): Writer {
  if (isWide && decimals === undefined) return (held) => cellText(held, from);
  if (to.kind === "float") return floatWriter(from, to.bits, decimals);
  const scale = to.kind === "decimal" ? to.scale : isWide ? (decimals as number) : 0;
  const limit = 10n ** BigInt(to.kind === "decimal" ? to.precision : 1000) - 1n;
  const [low, high] = to.kind === "int" ? intRange(to) : to.kind === "bool" ? [0n, 1n] : [-limit, limit];
  return (held) => {
    const value = unscaled(cellText(held, from), scale);
    return value === null || value < low || value > high ? null : formatDecimal(value, scale);
  };
}

/** A datetime with no zone counts as UTC, as a `Date` does. */
function timeWriter(from: DType, to: DType, decimals = 6): Writer {
  const perMicro = from.kind === "datetime" && from.nanos ? 1000n : 1n;
  const step = (to.kind === "date" ? MICROS_PER_DAY : 10n ** BigInt(6 - decimals)) * perMicro;
  return (held) => {
    const count = from.kind === "date" ? BigInt(held as number) * MICROS_PER_DAY : (held as bigint);
    if (count % step) return null;
    if (to.kind === "date") return cellText(Number(count / step), to);
    return to.kind === "timedelta" ? durationText(count) : formatTimestamp(count / perMicro);
  };
}

const isInstant = ({ kind }: DType): boolean => kind === "date" || kind === "datetime";

/** Null if the two dtypes are of different kinds. */
function writerFor(from: DType, to: DType, column: ServerColumn): Writer | null {
  if (isInstant(from) ? isInstant(to) : from.kind === "timedelta" && to.kind === "timedelta")
    return timeWriter(from, to, column.decimals);
  if (from.kind === "list" && to.kind === "list") return listWriter(writerFor(from.item, to.item, column));
  if (from.kind === "binary" && to.kind === "binary") return (held) => held as Uint8Array;
  if (sameType(from, to) && (to.kind !== "float" || column.decimals === undefined)) return (held) => cellText(held, from);
  return isNumeric(from) && (isNumeric(to) || column.isWide) ? numberWriter(from, to, column) : null;
}

const isAbsent = (held: Physical): boolean => held === null || Number.isNaN(held);

function listWriter(write: Writer | null): Writer {
  return (held) => {
    const items = held as Physical[];
    const cells = items.map((item) => (isAbsent(item) ? null : (write?.(item) ?? null)));
    return cells.some((cell, i) => cell === null && !isAbsent(items[i])) ? null : cells;
  };
}

/** The cells that put a vector into `column`, whose values have the dtype `to`. */
export function cellsOf(vector: Vector, to: DType, column: ServerColumn): ServerCell[] {
  const { dtype, length } = vector;
  const write = writerFor(dtype, to, column);
  const cells = new Array<ServerCell>(length);
  for (let row = 0; row < length; row++) {
    const held = physicalAt(vector, row);
    if (isAbsent(held)) cells[row] = null;
    else if (!write) {
      const problem = `Column ${quote(column.name)} has the type ${column.type}, but the rows to write have ${dtypeName(dtype)}`;
      throw new PintailError("WRONG_DTYPE", `${problem}. Convert it with astype first.`);
    } else {
      cells[row] = write(held);
      if (cells[row] === null) throw cannotHold(column, dtype.kind === "list" ? "a list's items" : cellText(held, dtype));
    }
  }
  return cells;
}

export function cannotHold({ name, type }: ServerColumn, value: string): PintailError {
  const problem = `Column ${quote(name)} has the type ${type}, which cannot hold ${value} exactly`;
  return new PintailError("INVALID_VALUE", `${problem}. Round or convert the values first. Nothing was written.`);
}

/** The cell, unless it is a time whose year is outside 1 to 9999. */
export function withUsualYear(cell: string, column: ServerColumn): string {
  if (isInstant(column.dtype) && !hasUsualYear(cell)) throw cannotHold(column, cell);
  return cell;
}
