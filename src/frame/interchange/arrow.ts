import type { Table as ArrowTable, RecordBatch } from "apache-arrow";
import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { tableToArrow } from "../../io/arrow/export.js";
import { isArrowTable, tableFromArrow } from "../../io/arrow/table.js";
import type { Choice } from "../../io/interchange/restore.js";
import { optional } from "../../io/read/options.js";
import { checkOptions, flag } from "../../options/arguments.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { NoLevels, Row } from "../types.js";

export interface ToArrowOptions extends RunOptions {
  /** Whether the index becomes columns. Default: unless it is unnamed and runs 0…n-1. */
  readonly index?: boolean | null;
}

export interface FromArrowOptions extends Choice {}

/** A table or a record batch of any copy of `apache-arrow`. */
export interface ArrowData {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
}

/**
 * A lazy frame of a copy of an `apache-arrow` table, with the index that its pandas metadata describes.
 *
 * @example
 * const table = await new pt.DataFrame({ key: ["a", "b"], n: [1, 2] }).toArrow();
 * await pt.fromArrow(table, { indexCol: "key" }).index.toList(); // => ["a", "b"]
 */
export function fromArrow<S = Row, I = NoLevels>(table: ArrowData, options?: FromArrowOptions): DataFrame<S, I> {
  if (!isArrowTable(table))
    throw invalidArgument(
      `fromArrow takes an apache-arrow Table, not ${quote(table)}. For a file, use readIpc; for bytes, tableFromIPC.`,
    );
  return frameOf(tableFromArrow(table as ArrowTable | RecordBatch, checkOptions("fromArrow", options, ["indexCol", "columns"])));
}

export class ArrowExporting {
  /**
   * Runs the query and gives an `apache-arrow` table. The index travels in pandas' metadata.
   *
   * @example
   * (await pt.range(3).toArrow()).numRows; // => 3
   */
  async toArrow(options?: ToArrowOptions): Promise<ArrowTable> {
    const given = checkOptions("toArrow", options, [...RUN_OPTIONS, "index"]);
    return tableToArrow(
      tableOf(this),
      optional(given.index, (value) => flag("index", value)),
      fetcher(given),
    );
  }
}
