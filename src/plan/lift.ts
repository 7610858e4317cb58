import { PintailError } from "../errors.js";
import { and, compare, int, isLiteral, isTrue, over, restrict, TRUE, uncheckedWindow, when } from "./build.js";
import { type Aggregate, type Expr, mapKeys, nextId, type Subquery, type Window } from "./expr.js";
import { rewriteExprs, substitute } from "./graph.js";
import { countAlong } from "./order.js";
import { isSubset, lineage, type Plan } from "./relation.js";
import { keepName } from "./rows.js";

/** Rows that stand for any one group of `input`. What is built on them must be lifted before it runs. */
export function scopeRows(input: Plan): Plan {
  return { kind: "filter", id: nextId(), input, predicate: TRUE, scope: true };
}

/**
 * Restates expressions of a subset on the rows of an ancestor, so that no join is needed to meet others.
 * A window over the subset becomes a window over the ancestor, partitioned by membership.
 *
 * With `groupKeys`, the subsets descend from `scopeRows(ancestor)` and are taken within each group.
 * JavaScript is then called only for the rows where `inGroups` holds.
 */
export class Lifter {
  readonly #ancestor: Plan;
  readonly #groupKeys: readonly Expr[] | null;
  readonly #inGroups: Expr;
  readonly #masks = new Map<Plan, Expr>();
  readonly #windows = new Map<Expr, Expr>();

  constructor(ancestor: Plan, groupKeys: readonly Expr[] | null = null, inGroups: Expr = TRUE) {
    this.#inGroups = inGroups;
    this.#ancestor = ancestor;
    this.#groupKeys = groupKeys;
    this.#masks.set(ancestor, TRUE);
  }

  #isBelow(rows: Plan): boolean {
    const chain = lineage(rows);
    const steps = chain.indexOf(this.#ancestor);
    if (this.#groupKeys === null || steps <= 0) return steps > 0;
    const top = chain[steps - 1];
    return top.kind === "filter" && top.scope === true;
  }

  /** True, on the ancestor, for the rows that are in `rows`. */
  mask(rows: Plan): Expr {
    const chain = lineage(rows);
    for (const step of chain
      .slice(
        0,
        chain.findIndex((plan) => this.#masks.has(plan)),
      )
      .reverse()) {
      if (!isSubset(step)) continue;
      let kept: Expr = step.kind === "filter" ? step.predicate : TRUE;
      if (step.kind === "slice") {
        const position = countAlong(step.input, step.order);
        const end = step.count === null ? TRUE : compare("lt", position, int(step.offset + step.count));
        kept = and(step.offset ? compare("ge", position, int(step.offset)) : TRUE, end);
      }
      this.#masks.set(step, and(this.#masks.get(step.input) as Expr, isTrue(this.lift(kept, step.input))));
    }
    return this.#masks.get(rows) as Expr;
  }

  /** `expr` on the ancestor. Its value outside `rows` is meaningless. */
  lift(expr: Expr, rows: Plan): Expr {
    if (rows === this.#ancestor) return expr;
    const rewrite = (node: Expr, original: Expr): Expr => {
      if (node.kind === "window") return this.#liftWindow(node);
      if (node.kind === "subquery" && this.#isGroupScalar(node)) {
        return over(this.#aggregates(node), { rows: this.#ancestor, partitionBy: this.#groupKeys ?? [] });
      }
      if (node.kind !== "call" || !node.fallible) return keepName(node, original);
      // The rows that were filtered out must not raise errors now.
      const mask = this.mask(rows);
      if (isLiteral(mask, true)) return node;
      const guard = (arg: Expr): Expr => (arg.kind === "literal" && arg.dtype.kind !== "bool" ? arg : when(mask, arg));
      return { ...node, args: node.args.map(guard), id: nextId() };
    };
    return rewriteExprs([expr], rewrite, (node) => node.kind === "window")[0];
  }

  /** A scalar that a group callback returned, as an expression over the group's aggregates. */
  liftScalar(expr: Expr): Expr {
    return rewriteExprs([expr], (node) =>
      node.kind === "subquery" && this.#isGroupScalar(node) ? this.#aggregates(node) : node,
    )[0];
  }

  #isGroupScalar({ rows, args }: Subquery): boolean {
    return (
      this.#groupKeys !== null && !args.length && rows.kind === "aggregate" && !rows.keys.length && this.#isBelow(rows.input)
    );
  }

  #aggregates({ rows, value }: Subquery): Expr {
    if (rows.kind !== "aggregate") return value;
    const lifted = (measure: Aggregate): Expr =>
      restrict({ ...measure, args: measure.args.map((arg) => this.lift(arg, rows.input)), id: nextId() }, this.mask(rows.input));
    return this.liftScalar(substitute([value], new Map(rows.measures.map(({ column, expr }) => [column, lifted(expr)])))[0]);
  }

  #liftWindow(window: Window): Expr {
    if (!this.#isBelow(window.rows)) return window;
    const steps = lineage(window.rows);
    if (!this.#groupKeys && steps.slice(0, steps.indexOf(this.#ancestor)).some((step) => step.kind === "filter" && step.scope))
      throw new PintailError(
        "UNSUPPORTED",
        "In a group's callback, a window of the group cannot be the operand of a Series from outside it. Take that column from the group.",
      );
    let lifted = this.#windows.get(window);
    if (!lifted) {
      const lift = (expr: Expr): Expr => this.lift(expr, window.rows);
      const [mask, args] = [this.mask(window.rows), window.args.map(lift)];
      const spec = {
        rows: this.#ancestor,
        partitionBy: [...(this.#groupKeys ?? []), window.external ? TRUE : mask, ...window.partitionBy.map(lift)],
        orderBy: mapKeys(window.orderBy, lift),
        frame: window.frame,
      };
      if (window.external) args[0] = and(this.#inGroups, mask, args[0]);
      const { external, kernel } = window;
      lifted = keepName({ ...uncheckedWindow(window.fn, args, window.dtype, spec, window), external, kernel }, window);
      this.#windows.set(window, lifted);
    }
    return lifted;
  }
}
