import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { asList, checkOptions, entriesOf, integer } from "../../options/arguments.js";
import type { SortKey } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { repartitionRows } from "../../plan/rows.js";
import { findColumn, getColumnOrLevel, type Table } from "../../plan/table.js";
import { isDataFrame } from "../instances.js";
import { LocalFrame } from "../local-frame.js";
import { tableOf } from "../operands.js";
import { runtimeFor } from "../run.js";
import type { Session } from "../session.js";
import type { HasRows, Label, NoLevels } from "../types.js";
import { anyRows } from "./any-rows.js";
import { byPartition, partitionedLike } from "./batches.js";
import { type Request, withRequest } from "./request.js";
import { labelledResult } from "./same-rows.js";
import type { FunctionOptions, GroupFn, Hint, HintedResult, InferredResult } from "./types.js";

type Direction = "asc" | "desc" | boolean;

export interface PartitionSpec<K extends string = string> {
  /** The rows with equal values here are one partition. A missing value is a key like any other. */
  readonly by?: K | readonly K[];
  /** The order within a partition: `"a, b desc"`, a list of such terms, or `{ b: "desc" }`. Gaps come last. */
  readonly presort?: string | readonly (string | readonly [K, Direction])[] | { readonly [P in K]?: Direction };
  /** The number of partitions. With `by`, the function still gets one key at a time, and this is the result's number. */
  readonly num?: number;
}

export interface TransformOptions<K extends string = string> extends FunctionOptions {
  /** Default: the frame's own partitions. Labels stand for `{ by }`, and a number for `{ num }`. */
  readonly partition?: PartitionSpec<K> | K | readonly K[] | number | null;
  /** The session that holds the result. Default: the frame's. */
  readonly engine?: Session | null;
}

function partitionSpec(given: unknown): PartitionSpec {
  if (typeof given === "number") return { num: given };
  if (typeof given === "string" || Array.isArray(given)) return { by: given };
  return checkOptions("partition", given as PartitionSpec, ["by", "presort", "num"]);
}

function presortKeys(table: Table, presort: unknown): SortKey[] {
  const whole = (term: string): boolean => !!findColumn(table, term);
  const terms =
    entriesOf(presort) ??
    (typeof presort === "string" && !whole(presort) ? presort.split(",").map((term) => term.trim()) : asList(presort));
  return terms.map((term) => {
    const written = typeof term === "string" && !whole(term) ? /^(.*\S)\s+(asc|desc)$/is.exec(term) : null;
    const [label, direction = true] = written ? [written[1], written[2]] : Array.isArray(term) ? term : [term];
    const ascending = new Map<unknown, boolean>([
      ["asc", true],
      ["desc", false],
      [true, true],
      [false, false],
    ]).get(typeof direction === "string" ? direction.toLowerCase() : direction);
    if (ascending === undefined) throw invalidArgument(`In presort, a direction is "asc" or "desc", not ${quote(direction)}.`);
    return sortKey(getColumnOrLevel(table, label).expr, !ascending);
  });
}

function transformTable(df: unknown, request: Request): unknown {
  if (!(isDataFrame(df) || df instanceof LocalFrame))
    throw invalidArgument(`transform takes a DataFrame first, not ${quote(df)}.`);
  const { by = [], presort = [], num } = partitionSpec(request.given.partition);
  const given = tableOf(df instanceof LocalFrame ? df.toFrame() : df);
  const table = num === undefined ? given : { ...given, rows: repartitionRows(given.rows, integer("num", num, 1), true) };
  const keys = asList(by).map((label) => getColumnOrLevel(table, label));
  const sorting = presortKeys(table, presort);
  // Sorting within partitions needs a partition number, which rows have only after a repartition. This one keeps the default sizes.
  const numbered =
    sorting.length && !keys.length ? { ...table, rows: repartitionRows(table.rows, Number.MAX_SAFE_INTEGER, false) } : table;
  const cut = keys.length
    ? { rows: given.rows, whole: true, cutBy: [], together: keys.map(({ expr }) => sortKey(expr)) }
    : byPartition(numbered);
  const leading = sorting.length || keys.length ? [...keys.map(({ expr }) => expr), ...(cut.cutBy ?? [])] : [];
  return anyRows(request, {
    ...cut,
    columnAxis: table.columnAxis,
    order: sortBy(table, [...leading.map((expr) => sortKey(expr)), ...sorting]).order,
    handed: { index: table.index, columns: table.columns, keys, place: keys.length ? "the partition" : undefined },
    index: "default",
    label: null,
    runtime: request.given.engine === undefined ? undefined : runtimeFor(request.given.engine),
    finish: (result, { layout }) => labelledResult(partitionedLike(table, result), result.columns, layout),
  });
}

type Input<S, I> = HasRows<S, I> | LocalFrame<S, I>;
type Keys<S, I> = NoInfer<Label<S> | Label<I>>;

/**
 * Fugue's `transform`: calls a function once on each whole partition, and joins what it returns under a default index.
 * Partitions come in the order of their keys, and the key is the function's second argument.
 *
 * @example
 * const df = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, 3] });
 * const top = pt.transform(df, (part) => part.toRecords().slice(0, 1), { schema: "*", partition: { by: "k", presort: "x desc" } });
 * await top.toRecords(); // => [{ k: "a", x: 3 }, { k: "b", x: 2 }]
 */
export function transform<S, I, const H extends Hint, U>(
  df: Input<S, I>,
  fn: GroupFn<LocalFrame<S, I>, unknown, U>,
  options: TransformOptions<Keys<S, I>> & { readonly schema: H },
): HintedResult<H, S, U, NoLevels>;
export function transform<S, I, U>(
  df: Input<S, I>,
  fn: GroupFn<LocalFrame<S, I>, unknown, U>,
  options?: TransformOptions<Keys<S, I>> & RunOptions & { readonly schema?: null | undefined },
): Promise<InferredResult<Awaited<U>, NoLevels>>;
export function transform(df: unknown, fn: unknown, options?: unknown): unknown {
  const signature = { method: "transform", option: "schema", extra: ["partition", "engine"] };
  return withRequest(signature, fn, options, (request) => transformTable(df, request));
}
