import { PintailError, quote } from "../../errors.js";
import { dtypeName, intRange } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { encodeObject } from "../../plan/object.js";
import { utcMillis } from "../../plan/time.js";
import { type Batch, buildVector } from "../../plan/vector.js";
import { unscaled } from "./numbers.js";
import type { ServerColumn } from "./server.js";

// From the values that the MySQL and SQLite drivers give, mostly text, to vectors.

/** Not null. A bigint is an integer, and a number a float. */
export type DriverValue = string | number | bigint | Uint8Array;

/** Gives undefined for a value that the dtype cannot hold. */
type Parser = (value: DriverValue) => Physical | undefined;

const MILLIS_PER_DAY = 86_400_000;
const DATETIME = /^(\d{4})-(\d\d)-(\d\d)(?:[ T]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})0*)?)?Z?)?$/;
const TIME = /^(-?)(\d+):(\d\d):(\d\d)(?:\.(\d{1,6}))?$/;

const micros = (fraction = ""): number => Number(fraction.padEnd(6, "0"));
const seconds = (hour = "0", minute = "0", second = "0"): number => Number(hour) * 3600 + Number(minute) * 60 + Number(second);

/** MySQL's dates with a month or a day of zero are missing. */
function parseTime(value: DriverValue, asDate: boolean): Physical | undefined {
  const match = typeof value === "string" && DATETIME.exec(value);
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  if (!month || !day) return null;
  const midnight = utcMillis(year, month, day);
  if (month > 12 || (day > 28 && new Date(midnight).getUTCDate() !== day)) return undefined;
  const time = seconds(match[4], match[5], match[6]) * 1e6 + micros(match[7]);
  if (asDate) return time ? undefined : midnight / MILLIS_PER_DAY;
  return BigInt(midnight) * 1000n + BigInt(time);
}

function parseDuration(value: DriverValue): Physical | undefined {
  const match = TIME.exec(value as string);
  return match ? BigInt((match[1] ? -1 : 1) * (seconds(match[2], match[3], match[4]) * 1e6 + micros(match[5]))) : undefined;
}

function parserFor({ dtype }: ServerColumn): Parser {
  switch (dtype.kind) {
    case "int": {
      const [low, high] = intRange(dtype);
      return (value) => {
        if (typeof value !== "bigint" || value < low || value > high) return undefined;
        return dtype.bits === 64 ? value : Number(value);
      };
    }
    case "bool":
      return (value) => (value === 0n || value === 1n ? value === 1n : undefined);
    case "float":
      return (value) => {
        if (typeof value === "bigint") return BigInt(Number(value)) === value ? Number(value) : undefined;
        return typeof value === "number" ? value : undefined;
      };
    case "decimal": {
      const limit = 10n ** BigInt(dtype.precision);
      return (value) => {
        const held = unscaled(String(value), dtype.scale);
        return held !== null && held < limit && held > -limit ? held : undefined;
      };
    }
    case "date":
    case "datetime":
      return (value) => parseTime(value, dtype.kind === "date");
    case "timedelta":
      return parseDuration;
    case "binary":
      return (value) => (value instanceof Uint8Array ? value : undefined);
    case "object":
      return (value) => (value instanceof Uint8Array ? undefined : encodeObject(value));
    default:
      return (value) => (typeof value === "string" ? value : undefined);
  }
}

export function unreadableValue({ name, dtype }: Pick<ServerColumn, "name" | "dtype">, value: string): PintailError {
  const problem = `Column ${quote(name)} is read as ${dtypeName(dtype)}, which cannot hold ${value}`;
  return new PintailError(
    "INVALID_VALUE",
    `${problem}. Read the table again if it has changed, or use readSql, with a cast if need be.`,
  );
}

const CELLS_PER_BATCH = 100_000;
const BYTES_PER_BATCH = 2 ** 22;

/** Gathers rows into batches of a few megabytes. */
export class RowBuffer {
  readonly #columns: readonly ServerColumn[];
  readonly #parsers: readonly Parser[];
  #values: Physical[][];
  #length = 0;
  #bytes = 0;

  constructor(columns: readonly ServerColumn[]) {
    this.#columns = columns;
    this.#parsers = columns.map(parserFor);
    this.#values = columns.map(() => []);
  }

  /** Adds a row, whose values `at` gives by position. */
  add(at: (column: number) => DriverValue | null): void {
    for (let i = 0; i < this.#parsers.length; i++) {
      const value = at(i);
      const held = value === null ? null : this.#parsers[i](value);
      if (held === undefined) throw unreadableValue(this.#columns[i], value instanceof Uint8Array ? "bytes" : quote(value));
      if (typeof held === "string" || held instanceof Uint8Array) this.#bytes += held.length;
      this.#values[i].push(held);
    }
    this.#length++;
  }

  get isFull(): boolean {
    return this.#length * this.#columns.length >= CELLS_PER_BATCH || this.#bytes >= BYTES_PER_BATCH;
  }

  take(): Batch {
    const length = this.#length;
    const vectors = this.#values.map((values, i) => buildVector(this.#columns[i].dtype, length, (row) => values[row]));
    [this.#values, this.#length, this.#bytes] = [this.#columns.map(() => []), 0, 0];
    return { length, vectors };
  }
}
