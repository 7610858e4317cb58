import { streamBatches } from "../../engine/execute.js";
import { rebatch } from "../../engine/streams/rebatch.js";
import { checkOptions, integer } from "../../options/arguments.js";
import { labelsOf, type Table } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { fetchLocal, labelBatch, resolvedTypes } from "../../verbs/construct/local.js";
import { tableQuery, wholeQuery } from "../../verbs/queries.js";
import { type LocalFrame, localOf } from "../local-frame.js";
import { tableOf } from "../operands.js";
import { zipRecords } from "../records.js";
import { COLLECT_OPTIONS, type CollectOptions, fetcher, runOptions, valueOptions } from "../run.js";

export interface BatchOptions extends CollectOptions {
  /** Rows in each batch but the last. Default: 10,000. */
  readonly size?: number | null;
}

/** A Series with no name becomes the column `0`, as in `toFrame`. */
function labelledTable(labelled: object): Table {
  const table = tableOf(labelled);
  return { ...table, columns: table.columns.map(({ label, expr }) => ({ label: label ?? "0", expr })) };
}

export class Streaming<S, I> {
  /**
   * Runs the query and holds all of its rows, with their index: pandas-on-Spark's `to_pandas`.
   *
   * @example
   * (await pt.range(2).collect()).values; // => [[0], [1]]
   */
  async collect(options?: CollectOptions): Promise<LocalFrame<S, I>> {
    const given = checkOptions("collect", options, COLLECT_OPTIONS);
    const conversion = valueOptions(given);
    return localOf(await fetchLocal(labelledTable(this), fetcher(given)), conversion);
  }

  /**
   * Streams the rows in order, in bounded memory. Leaving the loop early ends the query.
   *
   * @example
   * const sizes: number[] = [];
   * for await (const batch of pt.range(5).batches({ size: 2 })) sizes.push(batch.length);
   * sizes; // => [2, 2, 1]
   */
  async *batches(options?: BatchOptions): AsyncGenerator<LocalFrame<S, I>, void> {
    const given = checkOptions("batches", options, [...COLLECT_OPTIONS, "size"]);
    const [table, size, conversion] = [labelledTable(this), integer("size", given.size ?? 10_000, 1), valueOptions(given)];
    const dtypes = await resolvedTypes([...table.index, ...table.columns], fetcher(given));
    for await (const batch of rebatch(streamBatches(wholeQuery(table), runOptions(given)), size))
      yield localOf(labelBatch(table, batch, dtypes), conversion);
  }

  /**
   * Streams the rows in order as records, in bounded memory.
   *
   * @example
   * let total = 0;
   * for await (const row of pt.range(4).rows()) total += row.id;
   * total; // => 6
   */
  async *rows(options?: CollectOptions): AsyncGenerator<S, void> {
    const given = checkOptions("rows", options, COLLECT_OPTIONS);
    const [table, conversion] = [labelledTable(this), valueOptions(given)];
    for await (const { length, vectors } of streamBatches(tableQuery(table), runOptions(given))) {
      const arrays = vectors.map((vector) => vectorToArray(vector, conversion));
      for (const record of zipRecords(labelsOf(table), arrays, length)) yield record as S;
    }
  }
}
