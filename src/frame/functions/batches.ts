import { call, int } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import { rowNumber, sortKey } from "../../plan/order.js";
import { repartitionRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { PARTITION_ROWS, partitionNumber, requestedPartitions } from "../../verbs/selection/partitions.js";
import { isSeries } from "../instances.js";
import type { LocalFrame } from "../local-frame.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { Widen } from "../types.js";
import { type AnyRows, anyRows } from "./any-rows.js";
import { handedExprs, pieceJob } from "./exchange.js";
import { batchSizeOf, type Request, withRequest } from "./request.js";
import { labelledResult, sameRows } from "./same-rows.js";
import type {
  BatchFunctionOptions,
  Fn,
  FunctionOptions,
  Hint,
  Hinted,
  HintedResult,
  InferredResult,
  Item,
  Unhinted,
} from "./types.js";

/**
 * How to divide a table for a function: into partitions or, given a `size`, into batches that do not cross the
 * partitions set by `repartition`.
 */
export function byPartition(
  table: Table,
  size?: number,
): Pick<AnyRows, "rows" | "order" | "together" | "cutBy" | "size" | "whole"> {
  const part = partitionNumber(table);
  const whole = part ?? (size ? null : call("int_floor_divide", [rowNumber(table), int(PARTITION_ROWS)], INT64));
  return {
    rows: table.rows,
    order: table.order,
    together: whole ? [sortKey(whole)] : undefined,
    cutBy: part ? [part] : [],
    size: size ?? (part ? undefined : PARTITION_ROWS),
    whole: !size,
  };
}

/** Gives `result` the number of partitions that was requested for `input`, if any was. */
export function partitionedLike(input: Table, result: Table): Table {
  const requested = requestedPartitions(input.rows);
  return requested ? { ...result, rows: repartitionRows(result.rows, requested.count, requested.exact) } : result;
}

function applyToPieces(self: object, request: Request, size?: number): unknown {
  const table = tableOf(self);
  const array = isSeries(self);
  return anyRows(request, {
    ...byPartition(table, size),
    columnAxis: table.columnAxis,
    handed: { index: table.index, columns: table.columns, array },
    index: "labels",
    label: array ? table.columns[0].label : null,
    finish: (result, { layout }) => labelledResult(partitionedLike(table, result), result.columns, layout),
  });
}

function transformBatches(self: object, request: Request): unknown {
  const table = tableOf(self);
  const array = isSeries(self);
  const handed = { index: array ? [] : table.index, columns: table.columns, array };
  const [args, part] = [handedExprs(handed), partitionNumber(table)];
  return sameRows(request, {
    input: { table, args, partitionBy: part ? [part] : [] },
    job: pieceJob(request, handed, { keysFrom: args.length, size: batchSizeOf(request) }),
    columns: table.columns,
    levels: array ? undefined : table.index,
    label: array ? table.columns[0].label : null,
    whole: false,
  });
}

const BATCHED = ["batchSize"];

export class FrameBatches<S, I> {
  /**
   * Calls a function on each batch of rows, and joins what it returns: records, columns, an Arrow table, a LocalFrame or
   * a DataFrame, of any length. With `returns` the call is lazy. Without, it gives a promise, and infers from a sample.
   *
   * @example
   * const odd = pt.range(4).applyBatch((batch) => batch.toRecords().filter((row) => row.id % 2), { returns: "*" });
   * await odd.toRecords(); // => [{ id: 1 }, { id: 3 }]
   */
  applyBatch<const H extends Hint, U>(
    fn: Fn<LocalFrame<S, I>, U>,
    options: BatchFunctionOptions & Hinted<H>,
  ): HintedResult<H, S, U, I>;
  applyBatch<U>(fn: Fn<LocalFrame<S, I>, U>, options?: BatchFunctionOptions & Unhinted): Promise<InferredResult<Awaited<U>, I>>;
  applyBatch(fn: unknown, options?: unknown): unknown {
    return withRequest({ method: "applyBatch", extra: BATCHED }, fn, options, (request) =>
      applyToPieces(this, request, batchSizeOf(request)),
    );
  }

  /**
   * As `applyBatch`, for a function that gives one row for each row, in order. The result keeps the index, and combines
   * with this frame as its own columns do. An array, under a hint of one dtype, makes a Series.
   *
   * @example
   * const df = pt.range(3);
   * const twice = df.transformBatch((batch) => batch.col("id").map((id) => 2 * id), { returns: "int64" });
   * await df.assign({ twice }).col("twice").toList(); // => [0, 2, 4]
   */
  transformBatch<const H extends Hint, U>(
    fn: Fn<LocalFrame<S, I>, U>,
    options: BatchFunctionOptions & Hinted<H>,
  ): HintedResult<H, S, U, I>;
  transformBatch<U>(
    fn: Fn<LocalFrame<S, I>, U>,
    options?: BatchFunctionOptions & Unhinted,
  ): Promise<InferredResult<Awaited<U>, I>>;
  transformBatch(fn: unknown, options?: unknown): unknown {
    return withRequest({ method: "transformBatch", extra: BATCHED }, fn, options, (request) => transformBatches(this, request));
  }

  /**
   * As `applyBatch`, with one call for each partition that has rows.
   *
   * @example
   * const sizes = pt.range(5).repartition(2).mapPartitions((part) => [{ n: part.length }], { returns: { n: "int64" } });
   * await sizes.toRecords(); // => [{ n: 3 }, { n: 2 }]
   */
  mapPartitions<const H extends Hint, U>(
    fn: Fn<LocalFrame<S, I>, U>,
    options: FunctionOptions & Hinted<H>,
  ): HintedResult<H, S, U, I>;
  mapPartitions<U>(fn: Fn<LocalFrame<S, I>, U>, options?: FunctionOptions & Unhinted): Promise<InferredResult<Awaited<U>, I>>;
  mapPartitions(fn: unknown, options?: unknown): unknown {
    return withRequest({ method: "mapPartitions" }, fn, options, (request) => applyToPieces(this, request));
  }
}

export class SeriesBatches<T, I, N extends string> {
  /**
   * Calls a function on each batch of values, as an array, and joins what it returns, of any length.
   *
   * @example
   * const odd = pt.range(4).col("id").applyBatch((ids) => ids.filter((id) => id % 2), { returns: "int64" });
   * await odd.toList(); // => [1, 3]
   */
  applyBatch<const H extends Hint, U>(
    fn: Fn<T[], U>,
    options: BatchFunctionOptions & Hinted<H>,
  ): HintedResult<H, Record<N, T>, U, I, N>;
  applyBatch<U>(fn: Fn<T[], U>, options?: BatchFunctionOptions & Unhinted): Promise<InferredResult<Awaited<U>, I, N>>;
  applyBatch(fn: unknown, options?: unknown): unknown {
    return withRequest({ method: "applyBatch", extra: BATCHED }, fn, options, (request) =>
      applyToPieces(this, request, batchSizeOf(request)),
    );
  }

  /**
   * Calls a function on each batch of values, as an array. It returns as many values, in order.
   *
   * @example
   * const lengths = new pt.Series(["a", "bc"]).transformBatch((texts) => texts.map((text) => text.length), { returns: "int64" });
   * await lengths.toList(); // => [1, 2]
   */
  transformBatch<const H extends Hint, U>(
    fn: Fn<T[], U>,
    options: BatchFunctionOptions & Hinted<H>,
  ): HintedResult<H, Record<N, T>, U, I, N>;
  transformBatch<U>(fn: Fn<T[], U>, options?: BatchFunctionOptions & Unhinted): Promise<Series<Widen<Item<Awaited<U>>>, I, N>>;
  transformBatch(fn: unknown, options?: unknown): unknown {
    return withRequest({ method: "transformBatch", extra: BATCHED }, fn, options, (request) => transformBatches(this, request));
  }
}
