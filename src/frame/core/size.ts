import type { RunOptions } from "../../engine/engine.js";
import { sliceRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { rowCountOf } from "../../verbs/queries.js";
import { isDataFrame } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetchValue, onlyRunOptions } from "../run.js";

const rowCount = (method: string, table: Table, options: RunOptions | undefined): Promise<number> =>
  fetchValue(rowCountOf(table), onlyRunOptions(method, options));
const width = (labelled: object): number => (isDataFrame(labelled) ? labelled.columns.length : 1);

export class Size<Shape> {
  /**
   * The number of rows: Python's `len`.
   *
   * @example
   * await pt.range(3).len(); // => 3
   */
  async len(options?: RunOptions): Promise<number> {
    return rowCount("len", tableOf(this), options);
  }

  /**
   * The number of rows and, for a frame, of columns.
   *
   * @example
   * await pt.range(3).shape(); // => [3, 1]
   */
  async shape(options?: RunOptions): Promise<Shape> {
    const rows = await rowCount("shape", tableOf(this), options);
    return (isDataFrame(this) ? [rows, width(this)] : [rows]) as Shape;
  }

  /**
   * The number of values: rows times columns.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).size(); // => 4
   */
  async size(options?: RunOptions): Promise<number> {
    return (await rowCount("size", tableOf(this), options)) * width(this);
  }

  /**
   * Whether there are no values. It reads at most one row.
   *
   * @example
   * await pt.range(0).empty(); // => true
   */
  async empty(options?: RunOptions): Promise<boolean> {
    const table = tableOf(this);
    return (await rowCount("empty", { ...table, rows: sliceRows(table.rows, [], 0, 1) }, options)) * width(this) === 0;
  }
}
