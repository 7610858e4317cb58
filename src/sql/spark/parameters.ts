import { invalidArgument, quote } from "../../errors.js";
import type { Sql } from "../printer.js";
import { questionMarks } from "../user-text.js";

// A parser extension, such as Delta Lake's, makes Spark drop a statement's parameters. So they are written into the text.

const bytes = (value: Uint8Array): string => `x'${Buffer.from(value).toString("hex")}'`;

/** Text goes as hexadecimal digits, so that no value can end its own quotes. */
function constant(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "null";
  if (typeof value === "string") return `cast(${bytes(Buffer.from(value))} as string)`;
  if (typeof value === "boolean") return String(value);
  if (typeof value === "bigint") return `(${value}${value === BigInt.asIntN(64, value) ? "L" : "BD"})`;
  // LIMIT and many functions take no wider integer.
  if (Number.isSafeInteger(value) && Math.abs(value as number) < 2 ** 31) return `(${value})`;
  if (Number.isSafeInteger(value)) return `(${value}L)`;
  if (typeof value === "number") return `cast('${value}' as double)`;
  if (value instanceof Date && !Number.isNaN(value.getTime()))
    return `cast('${value.toISOString().slice(0, -1)}' as timestamp_ntz)`;
  if (value instanceof Uint8Array) return bytes(value);
  throw invalidArgument(`${quote(value)} cannot be a parameter of a query.`);
}

/** The statement with a constant in place of each `?`. */
export function boundText({ text, parameters }: Sql): string {
  if (!parameters.length) return text;
  const marks = questionMarks(text, "backslashes");
  if (marks.length !== parameters.length)
    throw invalidArgument(
      `The SQL has ${marks.length} places for ${parameters.length} values. Is one inside quotes or a comment?`,
    );
  const parts = marks.map((mark, i) => `${text.slice(i ? marks[i - 1] + 1 : 0, mark)} ${constant(parameters[i])} `);
  return parts.join("") + text.slice(marks[marks.length - 1] + 1);
}
