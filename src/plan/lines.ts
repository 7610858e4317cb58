import type { DType } from "./dtype.js";

// The text in which rows travel between a cluster's engine and the process that runs a function on an executor.
//
// To the process, a line is one row, with a tab between its values. From it, a line is many rows, since the engine spends more
// on a line than on a value. Its fields are ROWS, the position of its run of input, its number of rows, and then one for each
// column, with BETWEEN_VALUES between the values.
//
// A number is its digits. A boolean, a date or a time is the integer that holds it, and binary data is hexadecimal. A list or a
// struct is a JSON array with the text of each part.
//
// Two kinds of result differ, because printing and parsing them would be slow. A float is the signed integer that has the bits
// of its double. A struct is taken apart, into a column that is 1 where the struct is there, and then the columns of its fields.

export const BETWEEN_VALUES = "\x01";

/** Starts each escape in text. Alone, it is a missing value. */
export const ESCAPE = "\\";

/** The characters that text cannot hold, and the letter after ESCAPE that stands for each. */
export const ESCAPED: readonly (readonly [character: string, letter: string])[] = [
  [ESCAPE, "b"],
  ["\t", "t"],
  ["\n", "n"],
  ["\r", "r"],
  [BETWEEN_VALUES, "v"],
];

/** The first character of each kind of line that the process writes. */
export const LINE = {
  rows: "r",
  /** Says only that the process is still there. */
  heartbeat: "h",
  /** A `FailureReport` follows, as JSON in base64. */
  failure: "f",
  /** The shell writes this if the process dies: its status, a space, and the last that it printed, in base64. */
  death: "d",
} as const;

/** An error on an executor, with what the function threw. */
export interface FailureReport {
  readonly code: string;
  readonly message: string;
  /** The name, message, stack and simple properties of an `Error`, or else the value that was thrown. */
  readonly cause?: { readonly error: Readonly<Record<string, unknown>> } | { readonly value: unknown };
}

/** What the fields of the lines to the process are. Each number is the position of a field. */
export interface LineLayout {
  readonly fields: readonly DType[];
  /** The vectors of each piece: the function's arguments, and then the keys that cut pieces. */
  readonly given: readonly number[];
  /** For one result a row: the field that is true in the rows that the function sees. It comes back last. */
  readonly active?: number;
  /** For one result a row: the fields that come back unchanged, before the result. */
  readonly carried?: readonly number[];
  /** For any number of rows: each row's position. A piece then ends wherever the next row is not its neighbour. */
  readonly position?: number;
  /** For any number of rows: which of their columns come back. */
  readonly wanted?: readonly number[];
}
