import { PintailError } from "../errors.js";
import { type DType, sameType, valueType } from "../plan/dtype.js";
import type { Aggregate, Call, ColumnRef, Expr, Literal, SortKey, Subquery, Window, WindowFrame } from "../plan/expr.js";
import type { Dialect } from "./dialect.js";
import {
  alias,
  caseNode,
  castNode,
  fragment,
  joined,
  orderItem,
  parens,
  raw,
  type SqlNode,
  selectNode,
  stringNode,
  table,
} from "./nodes.js";
import { AND, LOOSEST, TIGHTEST } from "./templates.js";

/** How the expressions of one SELECT see their surroundings. */
export interface SelectScope {
  readonly dialect: Dialect;
  /** The windows that the WINDOW clause names. */
  readonly windows?: ReadonlyMap<Expr, string>;
  column(column: ColumnRef): SqlNode;
  subquery(expr: Subquery): SqlNode;
  /** The name of the table that a look-up reads. */
  lookUpTable(expr: Subquery): string;
}

type Term = readonly [node: SqlNode, precedence: number];

export function typedLiteral({ value, dtype }: Pick<Literal, "value" | "dtype">, dialect: Dialect): SqlNode {
  return value === null ? castNode(raw("null"), dialect.type(dtype)) : dialect.literal(value, valueType(dtype));
}

/** A number as people write it, where the operand beside it gives it its type exactly. */
export function bareLiteral(
  { value, dtype }: Pick<Literal, "value" | "dtype">,
  dialect: Dialect,
  beside: readonly DType[],
): SqlNode {
  const held = valueType(dtype);
  const accompanied = beside.some((other) => sameType(valueType(other), held));
  if (value === null && accompanied) return raw("null");
  if (typeof value === "string") return stringNode(value);
  const plainInteger = held.kind === "timedelta" || (held.kind === "int" && held.bits === 64 && held.signed);
  if (dialect.typesNumbers && !plainInteger) return typedLiteral({ value, dtype }, dialect);
  const digits = String(value);
  if (value !== null && (held.kind === "int" || held.kind === "timedelta") && digits.length < 19) return raw(digits);
  if (held.kind === "float" && held.bits === 64 && accompanied && /^-?[\d.]{1,15}$/.test(digits) && !Object.is(value, -0))
    return raw(digits);
  return typedLiteral({ value, dtype }, dialect);
}

function withoutRetype(expr: Expr): Expr {
  return expr.kind === "call" && expr.fn === "identity" ? withoutRetype(expr.args[0]) : expr;
}

function lowerArgs(expr: Call | Aggregate | Window, scope: SelectScope): Term[] {
  const beside = expr.args.filter((arg) => arg.kind !== "literal").map((arg) => arg.dtype);
  // A literal is typed when the result's type would otherwise come from its digits.
  const anchored = beside.some((dtype) => sameType(valueType(dtype), valueType(expr.dtype)));
  return expr.args.map((arg) => {
    if (arg.kind !== "literal") return lowerTerm(arg, scope);
    const decides = !anchored && (sameType(arg.dtype, expr.dtype) || expr.fn === "list");
    const node = decides ? typedLiteral(arg, scope.dialect) : bareLiteral(arg, scope.dialect, beside);
    const negative = (typeof arg.value === "number" || typeof arg.value === "bigint") && arg.value < 0;
    return [node, negative ? TIGHTEST - 1 : TIGHTEST];
  });
}

const within = ([node, precedence]: Term, needed: number): SqlNode => (precedence < needed ? parens(node) : node);

function lowerCase(expr: Call, scope: SelectScope): SqlNode {
  const args = lowerArgs(expr, scope).map(([node]) => node);
  const last = expr.args[expr.args.length - 1];
  const branches = args.flatMap((node, i): [SqlNode, SqlNode][] => (i % 2 ? [[args[i - 1], node]] : []));
  return caseNode(branches, last.kind === "literal" && last.value === null ? undefined : args[args.length - 1]);
}

function lowerTemplate(expr: Call | Aggregate | Window, scope: SelectScope, over?: SqlNode): Term {
  const { dialect } = scope;
  const template = dialect.templates.get(expr.fn);
  if (!template)
    throw new PintailError("UNSUPPORTED", `This operation (${expr.fn.replaceAll("_", " ")}) is not on ${dialect.title}.`);
  const args = lowerArgs(expr, scope);
  const filled = template.holes.map(({ fill, spread, precedence }) => {
    if (fill === "type") return dialect.type(expr.dtype);
    if (fill === "over") return over ?? raw("");
    return spread ? joined(args.slice(fill).map(([node]) => node)) : within(args[fill], precedence);
  });
  const node = raw(template.pieces, filled);
  return over && !template.holes.some(({ fill }) => fill === "over")
    ? [fragment`${node}${over}`, TIGHTEST]
    : [node, template.precedence];
}

export function lowerSortKey(key: SortKey, node: SqlNode, { defaultNulls }: Dialect): ReturnType<typeof orderItem> {
  const nulls = key.nullsFirst ? "first" : "last";
  const implied = !key.expr.nullable || defaultNulls?.[key.descending ? "descending" : "ascending"] === nulls;
  return orderItem(node, key.descending, implied ? undefined : nulls);
}

function frameText({ unit, start, end }: WindowFrame): string {
  const bound = (offset: number | bigint | null, unbounded: string): string => {
    if (offset === null) return `unbounded ${unbounded}`;
    return offset < 0 ? `${-offset} preceding` : offset > 0 ? `${offset} following` : "current row";
  };
  return `${unit} between ${bound(start, "preceding")} and ${bound(end, "following")}`;
}

export function lowerWindowSpec(expr: Window, scope: SelectScope): SqlNode {
  const clauses = [
    expr.partitionBy.length > 0 && fragment`partition by ${joined(expr.partitionBy.map((key) => lowerExpr(key, scope)))}`,
    expr.orderBy.length > 0 &&
      fragment`order by ${joined(expr.orderBy.map((key) => lowerSortKey(key, lowerExpr(key.expr, scope), scope.dialect)))}`,
    expr.frame && raw(frameText(expr.frame)),
  ];
  return joined(
    clauses.filter((clause) => !!clause),
    " ",
  );
}

function lowerWindow(expr: Window, scope: SelectScope): Term {
  const name = scope.windows?.get(expr);
  const spec = name ? raw(name) : lowerWindowSpec(expr, scope);
  return lowerTemplate(expr, scope, fragment` over ${name && !scope.dialect.enclosesWindowNames ? spec : parens(spec)}`);
}

/** A function of each item of a list. Its template takes the item's name and the body after the list. */
function lowerLambda(expr: Call, { item, body }: NonNullable<Call["lambda"]>, scope: SelectScope): Term {
  const column = (wanted: ColumnRef): SqlNode => (wanted === item ? raw(item.name) : scope.column(wanted));
  const inner: SelectScope = Object.assign(Object.create(scope), { column });
  return lowerTemplate({ ...expr, args: [...expr.args, item, body] }, inner);
}

function lowerTerm(written: Expr, scope: SelectScope): Term {
  const expr = withoutRetype(written);
  switch (expr.kind) {
    case "column":
      return [scope.column(expr), TIGHTEST];
    case "literal":
      return [typedLiteral(expr, scope.dialect), TIGHTEST - 1];
    case "window":
      return lowerWindow(expr, scope);
    case "subquery":
      if (expr.key) {
        const where = fragment`pt_key = ${within(lowerTerm(expr.args[0], scope), TIGHTEST)}`;
        const found = selectNode({
          selections: [raw("pt_value")],
          from: alias(table(scope.lookUpTable(expr)), "pt_found"),
          where,
        });
        return [expr.exists ? fragment`exists ${found}` : found, TIGHTEST];
      }
      if (!expr.args.length) return [scope.subquery(expr), TIGHTEST];
      return [fragment`${within(lowerTerm(expr.args[0], scope), TIGHTEST)} in ${scope.subquery(expr)}`, AND + 1];
    default:
      if (expr.kind === "call" && expr.lambda) return lowerLambda(expr, expr.lambda, scope);
      return expr.kind === "call" && expr.fn === "case" ? [lowerCase(expr, scope), TIGHTEST] : lowerTemplate(expr, scope);
  }
}

export function lowerExpr(expr: Expr, scope: SelectScope): SqlNode {
  return within(lowerTerm(expr, scope), LOOSEST);
}

/** All of the conditions; null if there are none. */
export function lowerConditions(conditions: readonly Expr[], scope: SelectScope): SqlNode | null {
  if (conditions.length <= 1) return conditions.length ? lowerExpr(conditions[0], scope) : null;
  return joined(
    conditions.map((condition) => within(lowerTerm(condition, scope), AND)),
    " and ",
  );
}
