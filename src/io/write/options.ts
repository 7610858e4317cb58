import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, flag, listed, oneOf } from "../../options/arguments.js";
import { type Field, getColumn, type Table, toLabel } from "../../plan/table.js";
import { toPath } from "../files/paths.js";
import { hasAttachedIndex, type StoredLayout, storedLayout } from "../interchange/layout.js";
import { optional } from "../read/options.js";
import { writeMode } from "./atomic.js";
import type { Destination } from "./table.js";

export type Given = Readonly<Record<string, unknown>>;

export function destinationOf(path: unknown, given: Given, run: RunOptions): Destination {
  return { path: toPath(path), mode: writeMode(given.mode), partitionCols: asList(given.partitionCols ?? []).map(toLabel), run };
}

/** Whether a text file is to be gzipped. */
export function wantsGzip(path: string, compression: unknown): boolean {
  const method = oneOf("compression", compression === undefined ? "infer" : compression, ["infer", "gzip", "none", null]);
  const other = /\.(zip|bz2|xz|zst|tar)$/i.exec(path);
  if (method === "infer" && other) throw new PintailError("UNSUPPORTED", `Files cannot be compressed as ${other[0]}. Use .gz.`);
  return method === "infer" ? /\.gz$/i.test(path) : method === "gzip";
}

/** What a writer puts in a file. */
export interface Written {
  /** The index levels that are written. One with no name has the label null. */
  readonly levels: readonly Field[];
  readonly columns: readonly Field[];
}

/** By the options `index`, `indexLabel` and `columns`. An index is written by default if some level has a name. */
export function writtenFields(table: Table, given: Given, byDefault = table.index.some(({ label }) => label !== null)): Written {
  const labels = optional(given.indexLabel, (value) => asList(value).map(toLabel));
  if (labels && labels.length !== table.index.length)
    throw invalidArgument(`indexLabel ${quote(labels)} needs one label for each of the ${table.index.length} index levels.`);
  const withIndex = flag("index", given.index ?? (byDefault || labels !== undefined));
  const columns = optional(given.columns, (value) => asList(value).map((label) => getColumn(table, label))) ?? table.columns;
  return {
    levels: withIndex ? table.index.map(({ label, expr }, i) => ({ label: labels?.[i] ?? label, expr })) : [],
    // A Series with no name is column 0, as in pandas.
    columns: columns.map(({ label, expr }) => ({ label: label ?? "0", expr })),
  };
}

/** The table to write for CSV or Excel, with labels as the header shows them, and whether there is a header. */
export function gridOf(table: Table, given: Given): { readonly grid: Table; readonly header: boolean | undefined } {
  const { levels, columns } = writtenFields(table, given);
  const header = listed(given.header);
  const aliases = Array.isArray(header) ? header.map(toLabel) : undefined;
  if (aliases && aliases.length !== columns.length)
    throw invalidArgument(`header has ${aliases.length} names for ${columns.length} columns.`);
  const fields = [
    ...levels.map(({ label, expr }) => ({ label: label ?? "", expr })),
    ...columns.map(({ label, expr }, i) => ({ label: aliases?.[i] ?? label, expr })),
  ];
  if (!fields.length) throw invalidArgument("The frame has no columns to write. Pass { index: true } to write its index.");
  return {
    grid: { ...table, columns: fields },
    header: aliases ? undefined : optional(given.header, (value) => flag("header", value)),
  };
}

/** The columns to write for Parquet or Arrow. The index is among them by default, unless it is a default index. */
export function typedLayout(table: Table, given: Given): StoredLayout {
  const { levels, columns } = writtenFields(table, given, !hasAttachedIndex(table));
  if (!levels.length && !columns.length)
    throw invalidArgument("The frame has no columns to write. Pass { index: true } to write its index.");
  return storedLayout({ ...table, index: levels, columns }, true);
}
