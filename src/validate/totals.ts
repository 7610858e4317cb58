import { and, isLiteral, notNull, restrict, when } from "../plan/build.js";
import { type Expr, nextId, type Subquery } from "../plan/expr.js";
import { rewriteExprs, sameNodes, substitute } from "../plan/graph.js";
import { Lifter } from "../plan/lift.js";
import { type Grouping, lineage, type Plan } from "../plan/relation.js";
import { scalarOf } from "../plan/rows.js";

type Total = Subquery & { readonly rows: Grouping };

/**
 * Restates what a callback built on subsets of some rows, such as a column's present values, on those rows themselves.
 * Totals of different subsets become conditional aggregates, which share one scan.
 */
export class TotalsRewriter {
  readonly #rows: Plan;
  readonly #lifter: Lifter;

  constructor(rows: Plan) {
    this.#rows = rows;
    this.#lifter = new Lifter(rows);
  }

  #isTotal(expr: Expr): expr is Total {
    if (expr.kind !== "subquery" || expr.args.length) return false;
    const { rows } = expr;
    return rows.kind === "aggregate" && !rows.keys.length && lineage(rows.input).includes(this.#rows);
  }

  /** True for the rows that are in `subset`. */
  mask(subset: Plan): Expr {
    return this.#lifter.mask(subset);
  }

  /** A scalar as an expression over aggregates. */
  aggregated(scalar: Expr): Expr {
    const inline = (node: Expr): Expr => (this.#isTotal(node) ? this.#aggregates(node) : node);
    return rewriteExprs([scalar], inline, (node) => node.kind === "aggregate")[0];
  }

  /** A value for each row of `subset`. The totals that it reads stay subqueries, so that no window holds the rows. */
  perRow(expr: Expr, subset: Plan): Expr {
    const restate = (node: Expr): Expr =>
      this.#isTotal(node) && node.rows.input !== this.#rows ? scalarOf(this.#rows, this.#aggregates(node)) : node;
    return rewriteExprs([this.#lifter.lift(expr, subset)], restate, (node) => node.kind === "window")[0];
  }

  #aggregates({ rows: { input, measures }, value }: Total): Expr {
    const mask = this.mask(input);
    const restated = measures.map(({ column, expr }): [Expr, Expr] => {
      const measure = { ...expr, args: expr.args.map((arg) => this.perRow(arg, input)), id: nextId() };
      // An aggregate skips the gaps of its last argument anyway.
      const implied = measure.args.length > 0 && sameNodes([mask], [notNull(measure.args[measure.args.length - 1])]);
      return [column, implied ? measure : restrict(measure, mask)];
    });
    return this.aggregated(substitute([value], new Map(restated))[0]);
  }
}

/** `failed` where `wanted` holds, both over aggregates. Elsewhere it raises no error, as `idxmax` of no rows would. */
export function onlyIf(wanted: Expr, failed: Expr): Expr {
  if (isLiteral(wanted, true)) return failed;
  const guard = (arg: Expr): Expr => (arg.kind === "literal" && arg.dtype.kind !== "bool" ? arg : when(wanted, arg));
  const shield = (node: Expr): Expr =>
    node.kind === "call" && node.fallible ? { ...node, args: node.args.map(guard), id: nextId() } : node;
  return and(wanted, rewriteExprs([failed], shield, (node) => node.kind === "aggregate")[0]);
}
