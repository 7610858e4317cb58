import type { ReaderOption } from "../../plan/source.js";
import { fragment, joined, raw, stringNode } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";
import { optionValue } from "./read.js";

/** COPY's options by name, `format` among them. */
export type CopyOptions = Readonly<Record<string, ReaderOption>>;

/** Streams a SELECT into one file, in its order. The caller makes the replacement atomic. */
export function copyTo(select: Sql, path: string, options: CopyOptions): Sql {
  const named = Object.entries({ ...options, use_tmp_file: false }).map(
    ([name, value]) => fragment`${raw(name)} ${optionValue(value)}`,
  );
  const target = print(fragment`to ${stringNode(path)} (${joined(named)})`, duckdb);
  return { ...select, text: `copy (\n${select.text}\n) ${target.text}` };
}

/** Fields that are quoted where they need it. A null is written as nothing. */
export function csvCopy(sep: string, quote: string, lineEnd: string, header: boolean): CopyOptions {
  const new_line = lineEnd.replace("\r", "\\r").replace("\n", "\\n");
  return { format: "csv", header, delimiter: sep, quote, escape: quote, new_line };
}

/** One text column, a value on each line, exactly as it is. */
export const LINES_COPY: CopyOptions = { format: "csv", header: false, quote: "", escape: "" };
