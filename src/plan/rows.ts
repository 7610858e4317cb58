import { allOver, asPredicate, codesOf, column, decoded, isCall, isLiteral, withNan } from "./build.js";
import { BOOL, type DType, INT64 } from "./dtype.js";
import { type Aggregate, type Call, type ColumnRef, type Expr, mapOperands, nextId, type SortKey } from "./expr.js";
import { rewriteExprs, subexpressions } from "./graph.js";
import type { Binding, Grouping, Join, JoinKind, Plan, Projection, Repeat, RowSlice, Scan, Union } from "./relation.js";
import type { Source } from "./source.js";

// Constructors for plans.

export const UNIT: Plan = { kind: "unit", id: nextId() };

function hasGaps(source: Source): boolean {
  if (source.kind === "file") return source.rowCounts !== null && source.paths.length > 1;
  return source.kind === "table" && !source.dense;
}

export function scanRows(source: Source, columns: readonly ColumnRef[]): Scan {
  const rowNumber = column("row_pos", INT64, { nullable: false });
  const position = hasGaps(source) ? column("row_id", INT64, { nullable: false }) : rowNumber;
  return { kind: "scan", id: nextId(), source, columns, position, rowNumber };
}

export function filterRows(input: Plan, condition: Expr): Plan {
  if (isLiteral(condition, true)) return input;
  const predicate = asPredicate(condition);
  return { kind: "filter", id: nextId(), input, predicate };
}

export function sliceRows(
  input: Plan,
  order: readonly SortKey[],
  offset: number,
  count: number | null,
  ordering: RowSlice["ordering"] = "exact",
): Plan {
  return offset === 0 && count === null ? input : { kind: "slice", id: nextId(), input, order, offset, count, ordering };
}

export function repartitionRows(input: Plan, count: number, shuffle: boolean): Plan {
  return { kind: "repartition", id: nextId(), input, count, shuffle };
}

const hints = new WeakMap<Expr, string>();

/** Suggests a name for `expr`, should the SQL need one. The first suggestion stands. */
export function named<E extends Expr>(expr: E, name: string | null): E {
  if (name && expr.kind !== "literal" && !hints.has(expr)) hints.set(expr, name);
  return expr;
}

/** Carries a suggested name over to a rewritten expression. */
export function keepName(rewritten: Expr, original: Expr): Expr {
  return rewritten === original ? rewritten : named(rewritten, hints.get(original) ?? null);
}

/** A readable name for an expression: the suggested one, else one from its first column. */
export function nameOf(expr: Expr): string {
  let prefix = "";
  for (let node: Expr | undefined = expr; node; ) {
    const name = node.kind === "column" ? node.name : hints.get(node);
    if (name !== undefined) return prefix + name;
    if (node.kind === "column" || node.kind === "literal") break;
    if (node.kind === "aggregate" || node.kind === "window") prefix ||= `${node.fn}_`;
    node = node.kind === "subquery" ? node.value : node.args.find((arg) => arg.kind !== "literal");
  }
  return prefix.slice(0, -1) || "value";
}

function bind<E extends Expr>(expr: E, optional = false): Binding<E> {
  return { column: column(nameOf(expr), expr.dtype, { nullable: optional || expr.nullable, finite: expr.finite }), expr };
}

const decodings = new WeakMap<Expr, Expr>();

/** Text is decoded as late as possible, and is the same expression each time. */
export function decodedOnce(codes: Expr): Expr {
  if (!decodings.has(codes)) decodings.set(codes, decoded(codes));
  return decodings.get(codes) as Expr;
}

/** Collects the expressions that cross into a join or a repeat. */
export class Carrier {
  readonly #rows: Plan;
  readonly #optional: boolean;
  readonly #bound = new Map<Expr, Binding>();
  readonly #guards = new Map<Expr, Expr>();

  /** `optional`: the rows may be absent from the result, as on the right of a left join. */
  constructor(rows: Plan, optional = false) {
    this.#rows = rows;
    this.#optional = optional;
  }

  /** The column that holds `expr` on the far side. Ask for every one before the plan is made. */
  readonly carry = (expr: Expr): Expr => {
    if (expr.kind === "literal" && !this.#optional) return expr;
    if (expr.kind === "call" && withNan(expr) !== expr && expr.args[0].kind === "column") return this.#guardLater(expr);
    const codes = codesOf(expr);
    const binding = this.#bound.get(codes) ?? bind(codes, this.#optional);
    this.#bound.set(codes, binding);
    return codes === expr ? binding.column : decodedOnce(binding.column);
  };

  /** A column's NaN guard goes on the far side, which often has fewer rows, and where arithmetic can absorb it. */
  #guardLater(guard: Call): Expr {
    const raw = this.carry(guard.args[0]);
    if (!this.#guards.has(raw)) this.#guards.set(raw, keepName({ ...guard, args: [raw], id: nextId() }, guard));
    return this.#guards.get(raw) as Expr;
  }

  projection(): Projection {
    return { rows: this.#rows, outputs: [...this.#bound.values()] };
  }
}

/** The two sides of a join, marked optional as `how` requires. */
export function joinSides(how: JoinKind, left: Plan, right: Plan): [Carrier, Carrier] {
  return [new Carrier(left, how === "full"), new Carrier(right, how === "full" || how === "left")];
}

export function joinRows(how: JoinKind, left: Carrier, right: Carrier, condition: Expr | null): Join {
  const on = condition && asPredicate(condition);
  return { kind: "join", id: nextId(), how, left: left.projection(), right: right.projection(), on };
}

/** `count` is on the input's own rows. The result's `position` numbers the copies. */
export function repeatRows(input: Carrier, count: Expr): Repeat {
  const carried = input.carry(count);
  const position = column("copy", INT64, { nullable: false });
  return { kind: "repeat", id: nextId(), input: input.projection(), count: carried, position };
}

/** The branches' expressions must already agree in dtype, column by column. */
export function unionRows(branches: Union["branches"]): Union {
  const columns = branches[0].exprs.map((first, i) => {
    const exprs = branches.map((branch) => branch.exprs[i]);
    const name = nameOf(exprs.find((expr) => expr.kind !== "literal") ?? first);
    return column(name, first.dtype, { nullable: exprs.some((e) => e.nullable), finite: exprs.every((e) => e.finite) });
  });
  return { kind: "union", id: nextId(), columns, branches };
}

/** The expressions that the last filter has shown not to be null. */
function presentIn(rows: Plan): Set<Expr> {
  const terms = rows.kind === "filter" ? subexpressions([rows.predicate], (expr) => !isCall(expr, "and")) : [];
  return new Set(terms.flatMap((term) => (isCall(term, "is_not_null") ? term.args : [])));
}

export interface Grouped {
  readonly rows: Grouping;
  readonly keys: readonly Expr[];
  readonly values: readonly Expr[];
}

/**
 * Groups `input` by `keys`. Each value is an expression over aggregates and keys.
 * An aggregate inside another one is taken over the row's own group, as in `sum(x - mean(x))`.
 */
export function groupRows(input: Plan, keys: readonly Expr[], values: readonly Expr[]): Grouped {
  const present = presentIn(input);
  const keyBindings = keys.map(codesOf).map((key) => ({
    column: column(nameOf(key), key.dtype, { ...key, nullable: key.nullable && !present.has(key) }),
    expr: key,
  }));
  const bound = new Map<Expr, Binding>(keyBindings.map((binding) => [binding.expr, binding]));
  const measures: Binding<Aggregate>[] = [];
  const isBoundary = (expr: Expr): boolean => expr.kind === "aggregate" || bound.has(expr);
  const aggregates = subexpressions(values, isBoundary).filter((expr) => expr.kind === "aggregate");
  // The arguments of many aggregates may share one large expression, so all are rewritten in one walk.
  const args = aggregates.flatMap((expr) => expr.args);
  const nested = new Map(allOver(args, { rows: input, partitionBy: keys }).map((arg, i) => [args[i], arg]));
  for (const expr of aggregates) {
    const binding = bind(
      keepName(
        mapOperands(expr, (arg) => nested.get(arg) as Expr),
        expr,
      ) as Aggregate,
    );
    measures.push(binding);
    bound.set(expr, binding);
  }
  const outputs = rewriteExprs(values, (expr, original) => bound.get(original)?.column ?? keepName(expr, original), isBoundary);
  const rows: Grouping = { kind: "aggregate", id: nextId(), input, keys: keyBindings, measures };
  return {
    rows,
    keys: keyBindings.map(({ column: key, expr }, i) => (expr === keys[i] ? key : decodedOnce(key))),
    values: outputs,
  };
}

function subquery(rows: Plan, value: Expr, args: readonly Expr[], dtype: DType, nullable: boolean): Expr {
  return { kind: "subquery", id: nextId(), rows, value, args, dtype, nullable, finite: args.length > 0 || value.finite };
}

/** One value from all of `input`: `value` is an expression over aggregates. It is valid on any rows. */
export function scalarOf(input: Plan, value: Expr): Expr {
  const { rows, values } = groupRows(input, [], [value]);
  return rows.measures.length ? subquery(rows, values[0], [], value.dtype, value.nullable) : value;
}

/** SQL's `probe IN (SELECT value FROM rows)`: a semi join. */
export function memberOf(probe: Expr, rows: Plan, value: Expr): Expr {
  return subquery(rows, value, [probe], BOOL, probe.nullable || value.nullable);
}

/** `value` in the row of `rows` whose `key` equals `probe`; null if there is none. The keys must be unique. */
export function lookUp(probe: Expr, rows: Plan, key: Expr, value: Expr): Expr {
  return {
    kind: "subquery",
    id: nextId(),
    rows,
    value,
    key,
    args: [probe],
    dtype: value.dtype,
    nullable: true,
    finite: value.finite,
  };
}
