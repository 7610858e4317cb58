import { PintailError } from "../errors.js";
import { call, column, countRows, isExternal, when } from "../plan/build.js";
import { INT64 } from "../plan/dtype.js";
import { type ColumnRef, type Expr, mapOperands, operands, type SortKey, type Subquery, type Window } from "../plan/expr.js";
import { isExpr, type Node, queryNodes, subexpressions, substitute } from "../plan/graph.js";
import { isKernel, type KernelProgram } from "../plan/kernel.js";
import { storageNames } from "../plan/names.js";
import { isScanOrder, sameOrder } from "../plan/order.js";
import {
  type Base,
  type Binding,
  baseOf,
  type Filter,
  type Grouping,
  isSubset,
  type Plan,
  type Projection,
  type Query,
  type RowSlice,
} from "../plan/relation.js";
import { nameOf, scanRows } from "../plan/rows.js";
import type { Source } from "../plan/source.js";
import { afterExprs, arrivalFrom, arrivesIn, streamed } from "./arrival.js";
import { canFail, close, contains, type DraftBlock, draft, finish, isPlain, pairs, sorted } from "./draft.js";
import { withKernels } from "./fuse-kernels.js";
import { layerExprs, type TemplateCosts } from "./layers.js";
import { becomesJoin, type Segment, segmentNodes } from "./scan-order.js";
import type { ExternalStep, From, ScanUse, Select, Statement } from "./select.js";

// Cuts a plan into SELECT blocks: as few as keep windows unnested, the text small and the depth low.

export interface BlockOptions {
  readonly costs: TemplateCosts;
  /** Applied to each consumer's view of its rows, just before it is cut into blocks. */
  readonly refine: (segment: Segment) => Segment;
  /** Whether a slice that accepts any rows may skip its sort. */
  readonly skipsOptionalSorts: boolean;
}

/** Conditions that hold a copy of all those before them. */
const guards = new WeakSet<Expr>();

/** Engines reorder conditions, so one that can fail is guarded by the earlier ones, and sees only the rows that they keep. */
function withCondition(earlier: readonly Expr[], condition: Expr): Expr[] {
  if (!earlier.length || !canFail([condition])) return [...earlier, condition];
  // The new guard takes in the last one and replaces it. Keeping both would double the text at each step.
  const last = earlier.findLastIndex((expr) => guards.has(expr));
  const guarded = earlier.slice(Math.max(last, 0)).reduceRight((inner, outer) => when(outer, inner), condition);
  if (guarded !== condition) guards.add(guarded);
  return [...earlier.filter((_, i) => i !== last), guarded];
}

/** The rows that a node reads, once for each reading. */
export function consumedBy(node: Node): readonly Plan[] {
  // A total is always a block of its own, so that its text is not repeated with the expression.
  if (isExpr(node)) return node.kind !== "subquery" ? [] : node.args.length ? [node.rows] : [node.rows, node.rows];
  if (node.kind === "aggregate") return [node.input];
  if (node.kind === "join") return [node.left.rows, node.right.rows];
  if (node.kind === "union") return node.branches.map(({ rows }) => rows);
  return node.kind === "repeat" ? [node.input.rows] : [];
}

class BlockBuilder {
  readonly scans: ScanUse[] = [];
  readonly ordered = new Set<Source>();
  readonly externals = new Map<Source, ExternalStep>();
  readonly programs: KernelProgram[] = [];
  readonly #options: BlockOptions;
  /** Only a statement with kernels follows the order of its rows from block to block. */
  readonly #hasKernels: boolean;
  /** A subquery's text may stand twice, and the engine then reads its inner blocks in no certain order. */
  inSubquery = false;
  readonly #consumers = new Map<Plan, number>();
  readonly #shared = new Map<Plan, DraftBlock>();
  readonly #early = new Map<Plan, DraftBlock>();

  constructor(consumed: readonly Plan[], options: BlockOptions, hasKernels: boolean) {
    this.#options = options;
    this.#hasKernels = hasKernels;
    for (const base of consumed.map(baseOf)) this.#consumers.set(base, (this.#consumers.get(base) ?? 0) + 1);
  }

  /** Builds the block of a base before those of its readers, so that they need not recurse into it. */
  buildEarly(rows: Plan): void {
    if (!isSubset(rows) && rows.kind !== "unit" && rows.kind !== "scan") this.#early.set(rows, this.#base(rows));
  }

  /** A finished block that gives `outputs` in `order`. */
  select({ rows, outputs }: Projection, order: readonly SortKey[] = []): Select {
    const segment = this.#refine({ rows, exprs: outputs.map(({ expr }) => expr), order });
    const sortedAlready = segment.rows.kind === "slice" && sameOrder(segment.order, segment.rows.order);
    let block = this.#compute(segment.rows, [...segment.exprs, ...segment.order.map((key) => key.expr)]);
    if (!arrivesIn(block.arrival, segment.order) && !(sortedAlready && block.limit)) block = sorted(block, segment.order);
    return finish(
      block,
      outputs.map((output) => output.column),
    );
  }

  /** Rows with several readers are materialised, in no certain order. A scan is read again by each. */
  #refine(segment: Segment): Segment {
    const base = baseOf(segment.rows);
    if (base.kind === "scan" && base.source.kind === "deferred" && segmentNodes(segment).includes(base.position))
      this.ordered.add(base.source);
    return base.kind !== "scan" && (this.#consumers.get(base) as number) > 1 ? segment : this.#options.refine(segment);
  }

  #compute(rows: Plan, wanted: readonly Expr[]): DraftBlock {
    const { leaves, layers } = layerExprs(wanted, rows, this.#options.costs);
    let block = this.#read(rows, leaves);
    if (!this.#canExtend(block, layers[0].computes)) block = close(block);
    for (const [i, { computes, keeps }] of layers.entries()) {
      if (this.#hasKernels) block = withKernels(block, computes.filter(isKernel), this.programs);
      const known = pairs(block);
      const lookUp = (expr: Expr): Expr => known.get(expr) ?? expr;
      const calls = computes.filter(isExternal);
      const inSql = computes.filter((expr) => !isExternal(expr) && !isKernel(expr));
      const arrival = afterExprs(block.arrival, inSql);
      for (const expr of inSql) known.set(expr, mapOperands(arrival ? streamed(expr) : expr, lookUp));
      const last = i === layers.length - 1;
      const kept = last ? wanted : keeps;
      const direct = calls.length ? [...kept.filter((expr) => !calls.includes(expr as never)), ...calls.flatMap(operands)] : kept;
      block = { ...block, arrival, wanted: direct, values: direct.map(lookUp) };
      for (const [n, call] of calls.entries())
        block = this.#external(block, call, [...kept, ...calls.slice(n + 1).flatMap(operands)]);
      if (calls.length) block = { ...block, wanted: kept, values: kept.map((expr) => pairs(block).get(expr) ?? expr) };
      if (!last && !calls.length) block = close(block);
    }
    return block;
  }

  /** Ends the block as the input of a function in JavaScript, and starts one that reads its result and what is `needed` later. */
  #external(block: DraftBlock, call: Window, needed: readonly Expr[]): DraftBlock {
    const known = pairs(block);
    const carried = [...new Set(needed)].filter((expr) => known.has(expr) && expr.kind !== "literal");
    const sent = [...call.args, ...call.partitionBy, ...carried];
    const ordered = sorted(block, [
      ...call.partitionBy.map((expr) => ({ expr, descending: false, nullsFirst: false })),
      ...call.orderBy,
    ]);
    const values = pairs(ordered);
    const input = finish(
      { ...ordered, values: sent.map((expr) => values.get(expr) ?? expr) },
      sent.map((expr) => column(nameOf(expr), expr.dtype)),
    );
    const stored = [...carried, call];
    const names = storageNames(stored.map(nameOf));
    const source = {
      kind: "deferred",
      name: "computed",
      owner: null,
      description: call.external?.description ?? "",
      stage: {},
    } as const;
    const scan = scanRows(
      source,
      stored.map((expr, i) => column(names[i], expr.dtype, expr)),
    );
    const use: ScanUse = { kind: "scan", scan, columns: scan.columns };
    this.externals.set(source, { call, input, scan });
    this.scans.push(use);
    return draft(use, stored, scan.columns);
  }

  #canExtend(block: DraftBlock, computes: readonly Expr[]): boolean {
    const reachesOut = computes.some((expr) => expr.kind === "window" || expr.kind === "subquery");
    // A SELECT list is computed before its LIMIT, so only cheap and harmless work may join one.
    if (block.limit) return !reachesOut && !canFail(computes) && computes.length <= 2 * block.wanted.length;
    return !(reachesOut && (block.groupBy || block.repartition));
  }

  #read(rows: Plan, leaves: readonly Expr[]): DraftBlock {
    if (rows.kind === "filter") return this.#filter(rows, leaves);
    if (rows.kind === "slice") return this.#slice(rows, leaves);
    if (rows.kind === "repartition") {
      const block = this.#compute(rows.input, leaves);
      return { ...(block.repartition || block.limit ? close(block) : block), repartition: rows };
    }
    if (rows.kind === "unit") return draft(rows, leaves);
    if (rows.kind === "scan") {
      const use: ScanUse = { kind: "scan", scan: rows, columns: leaves as ColumnRef[] };
      this.scans.push(use);
      return { ...draft(use, leaves), arrival: this.#hasKernels ? arrivalFrom(rows) : undefined };
    }
    let block = this.#shared.get(rows) ?? this.#early.get(rows) ?? this.#base(rows);
    if ((this.#consumers.get(rows) as number) > 1 && !this.#shared.has(rows)) {
      block = close(block);
      this.#shared.set(rows, block);
    } else if (block.groupBy?.length === 0 && !leaves.length) block = close(block);
    const known = pairs(block);
    const arrival = this.#hasKernels && !this.#shared.has(rows) ? arrivalFrom(rows) : undefined;
    return { ...block, arrival, wanted: leaves, values: leaves.map((leaf) => known.get(leaf) as Expr) };
  }

  #filter({ input, predicate, scope }: Filter, leaves: readonly Expr[]): DraftBlock {
    if (scope) {
      const advice = "Use row-wise expressions, filters, windows and reductions, or pass a JavaScript function to apply.";
      throw new PintailError("UNSUPPORTED", `A group expression cannot join, regroup or reshape its group. ${advice}`);
    }
    const layering = layerExprs([predicate], null, this.#options.costs);
    const parts = layering.layers.length === 1 ? layering.leaves : [predicate];
    let block = this.#compute(input, [...leaves, ...parts]);
    const grouped = block.groupBy !== null && !contains([predicate], "subquery") && !contains(block.values, "window");
    if (block.limit || block.repartition || !(isPlain(block) || grouped)) block = close(block);
    const [condition] = substitute([predicate], pairs(block));
    const conditions = withCondition(block.groupBy ? block.having : block.where, condition);
    const arrival = block.arrival && afterExprs(block.arrival, subexpressions([condition]));
    const kept = { ...block, arrival, wanted: leaves, values: block.values.slice(0, leaves.length) };
    return block.groupBy ? { ...kept, having: conditions } : { ...kept, where: conditions };
  }

  #slice({ input, order: keys, offset, count, ordering }: RowSlice, leaves: readonly Expr[]): DraftBlock {
    const order = ordering === "any" && this.#options.skipsOptionalSorts ? [] : keys;
    const rows = this.#compute(input, [...leaves, ...order.map((key) => key.expr)]);
    const isInOrder = ordering !== "sorted" && !this.inSubquery && rows.arrival?.follows(order);
    const block = sorted(rows, isInOrder ? [] : order);
    const limited = {
      ...block,
      arrival: undefined,
      wanted: leaves,
      values: block.values.slice(0, leaves.length),
      limit: { offset, count },
    };
    return contains(limited.values, "window") ? close(limited) : limited;
  }

  /** A block that gives all of the base's columns. */
  #base(rows: Exclude<Base, { kind: "unit" | "scan" }>): DraftBlock {
    const columnsOf = ({ outputs }: Projection): ColumnRef[] => outputs.map((output) => output.column);
    switch (rows.kind) {
      case "aggregate":
        return this.#aggregate(rows);
      case "join": {
        const from: From = {
          kind: "join",
          how: rows.how,
          left: this.select(rows.left),
          right: this.select(rows.right),
          on: rows.on,
        };
        return draft(from, [
          ...columnsOf(rows.left),
          ...(rows.how === "semi" || rows.how === "anti" ? [] : columnsOf(rows.right)),
        ]);
      }
      case "union": {
        const branches = rows.branches.map((branch) =>
          this.select({
            rows: branch.rows,
            outputs: rows.columns.map((output, i) => ({ column: output, expr: branch.exprs[i] })),
          }),
        );
        return draft({ kind: "union", branches }, rows.columns);
      }
      case "repeat": {
        const carried = columnsOf(rows.input);
        const positions = call("positions", [rows.count], INT64);
        return close(
          draft({ kind: "select", select: this.select(rows.input) }, [...carried, rows.position], [...carried, positions]),
        );
      }
    }
  }

  #aggregate({ input, keys, measures }: Grouping): DraftBlock {
    const { rows, exprs } = this.#refine({
      rows: input,
      exprs: [...keys, ...measures].map(({ expr }) => expr),
      order: [],
    });
    const [keyExprs, measureExprs] = [exprs.slice(0, keys.length), exprs.slice(keys.length)];
    const args = measureExprs.flatMap((measure) => (measure.kind === "aggregate" ? measure.args : []));
    let block = this.#compute(rows, [...keyExprs, ...args.filter((arg) => arg.kind !== "literal")]);
    // A literal in GROUP BY would be read as a column position.
    const keyValues = block.values.slice(0, keys.length);
    const awkwardKey = keyValues.some((key) => !contains([key], "column")) || contains(keyValues, "subquery");
    if (!isPlain(block) || awkwardKey) block = close(block);
    const known = pairs(block);
    const groupBy = keyExprs.map((key) => known.get(key) as Expr);
    const lookUp = (arg: Expr): Expr => (arg.kind === "literal" ? arg : (known.get(arg) as Expr));
    const values = [...groupBy, ...measureExprs.map((measure) => mapOperands(measure, lookUp))];
    const wanted = [...keys, ...measures].map((binding) => binding.column);
    // With neither keys nor measures, only an aggregate call makes the block give its one row.
    if (!values.length) return { ...block, groupBy, wanted: [column("n", INT64)], values: [countRows()] };
    return { ...block, groupBy: [...new Set(groupBy)], wanted, values };
  }
}

function filtersAtRunTime(nodes: readonly Node[]): boolean {
  const slices = nodes.filter((node) => node.kind === "slice");
  const sorts = (slice: RowSlice): boolean =>
    slice.ordering === "sorted" || !isScanOrder({ rows: slice.input, order: slice.order });
  return (
    nodes.some((node) => (node.kind === "join" && node.how !== "positional") || (isExpr(node) && becomesJoin(node))) ||
    (slices.length > 1 && slices.some(sorts))
  );
}

// Building blocks recurses once for each step of a plan, and the stack holds about a thousand of those.
const MOST_NESTED_STEPS = 400;

/** Decides which SELECT computes what. Rows with several consumers become one shared block. */
export function buildBlocks(query: Query, options: BlockOptions): Statement {
  const nodes = queryNodes(query);
  const builder = new BlockBuilder(
    [query.rows, ...nodes.flatMap(consumedBy)],
    options,
    nodes.some((node) => isExpr(node) && isKernel(node)),
  );
  const subqueries = new Map<string, Select>();
  const keyOf = ({ rows, value, key }: Subquery): string => `${rows.id} ${value.id} ${key?.id}`;
  builder.inSubquery = true;
  const mayOverflow = nodes.length > MOST_NESTED_STEPS && nodes.filter((node) => !isExpr(node)).length > MOST_NESTED_STEPS;
  for (const node of nodes) {
    if (mayOverflow && !isExpr(node)) builder.buildEarly(node);
    if (node.kind !== "subquery" || subqueries.has(keyOf(node))) continue;
    const bound = (name: string, expr: Expr): Binding => ({ column: column(name, expr.dtype), expr });
    // A look-up's own names must not capture those in its probe.
    const outputs = node.key
      ? [bound("pt_value", node.value), bound("pt_key", node.key)]
      : [bound(nameOf(node.value), node.value)];
    subqueries.set(keyOf(node), builder.select({ rows: node.rows, outputs }));
  }
  builder.inSubquery = false;
  const outputs = query.outputs.map(({ name, expr }) => ({ column: column(name, expr.dtype), expr }));
  const root = builder.select({ rows: query.rows, outputs }, query.order);
  return {
    root,
    size: nodes.length,
    filtersAtRunTime: filtersAtRunTime(nodes),
    scans: builder.scans,
    ordered: builder.ordered,
    externals: builder.externals,
    programs: builder.programs,
    subquery: (expr) => subqueries.get(keyOf(expr)) as Select,
  };
}
