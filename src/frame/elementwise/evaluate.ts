import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { camelCase, isArrayLike } from "../../options/arguments.js";
import { float } from "../../plan/build.js";
import { DATETIME, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, findColumn, labelsOf, seriesOn, type Table, unknownColumn } from "../../plan/table.js";
import { fromPhysical, getOwn, isPlainObject, setOwn, toPhysical } from "../../plan/value.js";
import { attachOperands } from "../../verbs/align/operand.js";
import { literalFor } from "../../verbs/convert.js";
import { arctan2, UNARY, type UnaryName, unary } from "../../verbs/elementwise/maths.js";
import { isin } from "../../verbs/elementwise/members.js";
import type { Operator } from "../../verbs/elementwise/operators.js";
import { isAccessor, type MemberOwner, memberNamed } from "../../verbs/expression/members.js";
import type { Arguments, RelationalOperator, Suffix, SyntaxNode } from "../../verbs/expression/syntax.js";
import { isDataFrame, isIndex, isScalar, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { toOperand } from "../operands.js";
import { binary } from "./binary.js";
import { toMembers } from "./conditional.js";
import { mapValues } from "./inputs.js";

// Gives a parsed expression its value, through the same public methods that a user would call.

/** What the names in an expression refer to: the frame's columns and levels, and the values of `localDict`. */
export interface Variables {
  readonly table: Table;
  readonly locals: ReadonlyMap<unknown, unknown>;
}

const INFIX = {
  or: "or",
  and: "and",
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
} as const;
const ORDERINGS = { "==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" } as const;
const FUNCTIONS = [...Object.keys(UNARY).filter((name) => name !== "neg" && name !== "not"), "arctan2", "Timestamp"];

const isLazy = (value: unknown): value is object => isSeries(value) || isScalar(value);
const isList = (value: unknown): boolean => Array.isArray(value) || value instanceof Set;

function lazy(value: unknown): object {
  if (isLazy(value)) return value;
  if (toOperand(value).kind !== "value" || isList(value) || isPlainObject(value))
    throw invalidArgument(`In an expression, ${quote(value)} cannot stand where a column or one value is needed.`);
  return scalarFrom(literalFor(value));
}

function combine(op: Operator, left: unknown, right: unknown): unknown {
  if (isDataFrame(left) || isDataFrame(right)) throw invalidArgument("An expression works on columns, not on a whole DataFrame.");
  if (isLazy(left)) return binary(left, op, { op }, right);
  if (isLazy(right)) return binary(right, op, { op, reflected: true }, left);
  // Between plain numbers, Python's 2 ** -1 is a float.
  const exponent = op === "pow" && typeof right === "number" && right < 0 ? scalarFrom(float(right)) : right;
  return binary(lazy(left), op, { op }, exponent);
}

/** Joins terms with `and` or `or` as a balanced tree, so that a long chain stays shallow enough for one SELECT. */
function connected(op: "and" | "or", terms: readonly unknown[]): unknown {
  if (terms.length <= 8) return terms.reduce((left, right) => combine(op, left, right));
  const middle = terms.length >> 1;
  return combine(op, connected(op, terms.slice(0, middle)), connected(op, terms.slice(middle)));
}

const applied = (name: UnaryName, value: unknown): unknown => mapValues(lazy(value), (column) => unary(name, column));

function contained(left: unknown, right: unknown): unknown {
  // pandas also reads `"a" in column` and `[1, 2] in column`, as a test of each of the column's values.
  const [probe, among] = isSeries(right) && !isSeries(left) ? [right, left] : [left, right];
  const isCollection = isList(among) || isArrayLike(among) || isSeries(among) || isIndex(among);
  const items = isCollection ? among : [among];
  const isColumn = (item: unknown): boolean => isSeries(item);
  const members = toMembers(Array.isArray(items) ? items.filter((item) => !isColumn(item)) : items);
  const found = mapValues(lazy(probe), ({ expr }) => isin(expr, members));
  return connected("or", [
    found,
    ...(Array.isArray(items) ? items.filter(isColumn) : []).map((item) => combine("eq", probe, item)),
  ]);
}

function related(relation: RelationalOperator, left: unknown, right: unknown): unknown {
  const byList = (relation === "==" || relation === "!=") && (isList(left) || isList(right));
  if (relation !== "in" && relation !== "not in" && !byList) return combine(ORDERINGS[relation], left, right);
  const found = byList && isList(left) ? contained(right, left) : contained(left, right);
  return relation === "in" || relation === "==" ? found : applied("not", found);
}

function named({ table }: Variables, name: string): unknown {
  const level = /^ilevel_(\d+)$/.exec(name);
  const found: Field | undefined =
    findColumn(table, name) ??
    table.index.find(({ label }) => label === name) ??
    (level ? table.index[Number(level[1])] : name === "index" && table.index.length === 1 ? table.index[0] : undefined);
  if (found) return seriesOf(seriesOn(table, found.label, found.expr));
  if (name === "inf" || name === "Inf") return Infinity;
  if (name === "true" || name === "false") return name === "true";
  throw unknownColumn(name, [...labelsOf(table), ...table.index.flatMap(({ label }) => label ?? [])]);
}

function local({ locals }: Variables, name: string): unknown {
  if (locals.has(name)) return locals.get(name) ?? null;
  throw invalidArgument(`The expression uses @${name}. Pass its value, as in { localDict: { ${name} } }.`);
}

function callFunction(scope: Variables, name: string, { positional, named: keywords }: Arguments): unknown {
  if (!FUNCTIONS.includes(name))
    throw new PintailError("UNSUPPORTED", `An expression cannot call ${quote(name)}. Did you mean ${nearest(name, FUNCTIONS)}?`);
  const count = name === "arctan2" ? 2 : 1;
  if (positional.length !== count || keywords.length)
    throw invalidArgument(`${name} takes ${count === 1 ? "one argument" : "two arguments"}.`);
  const values = positional.map((argument) => evaluate(scope, argument));
  if (name === "Timestamp") return fromPhysical(toPhysical(values[0], DATETIME), DATETIME);
  if (name !== "arctan2") return applied(name as UnaryName, values[0]);
  const { table, exprs } = attachOperands(scope.table, values.map(toOperand));
  return seriesOf(seriesOn(table, null, arctan2(...(exprs.map((expr) => ({ label: null, expr })) as [Field, Field]))));
}

/** Python's arguments in pintail's form: the method's positionals, then the rest as options. */
function argumentList(scope: Variables, parameters: readonly string[], { positional, named: keywords }: Arguments): unknown[] {
  const values = positional.map((argument) => evaluate(scope, argument));
  const options = {};
  for (const [name, argument] of keywords) {
    const position = parameters.indexOf(name);
    if (position < 0) setOwn(options, camelCase(name), evaluate(scope, argument));
    else if (values[position] === undefined) values[position] = evaluate(scope, argument);
    else throw invalidArgument(`The argument ${name} is given twice.`);
  }
  return Object.keys(options).length ? [...values, options] : values;
}

/** Part of a value from `localDict`: a frame's column, an array's item, or an object's own property. */
function partOf(whole: unknown, key: unknown): unknown {
  if (isDataFrame(whole)) return whole.col(key as string);
  let part: unknown;
  if (whole instanceof Map) part = whole.get(key);
  else if (isArrayLike(whole) && typeof key === "number") part = whole[key < 0 ? key + whole.length : key];
  else if (isPlainObject(whole) && (typeof key === "string" || typeof key === "number")) part = getOwn(whole, String(key));
  if (part === undefined) throw invalidArgument(`In the expression, ${quote(whole)} has no part ${quote(key)}.`);
  return part;
}

/** The member of a lazy value or of an accessor that `.name` or `[key]` selects, with its parameters if it is a method. */
function memberAt(value: unknown, owner: MemberOwner, suffix: Exclude<Suffix, { kind: "call" }>) {
  if (suffix.kind === "subscript" && owner !== "str")
    throw invalidArgument("In an expression, only .str and values from localDict take [ ].");
  const { key, parameters } = memberNamed(owner, suffix.kind === "attribute" ? suffix.name : "get");
  const member: unknown = (value as Record<string, unknown>)[key];
  if (member === undefined) throw invalidArgument(`In the expression, a single value has no ${quote(key)}.`);
  return { key, parameters, member };
}

/** Evaluates a chain of attributes, subscripts and calls, such as `name.str.lower()`, from left to right. */
function followSuffixes(scope: Variables, first: SyntaxNode, suffixes: readonly Suffix[]): unknown {
  const opening = suffixes[0];
  const callsFunction = first.kind === "name" && opening.kind === "call";
  let value = callsFunction ? callFunction(scope, first.name, opening) : evaluate(scope, first);
  let owner: MemberOwner = "values";
  for (let i = Number(callsFunction); i < suffixes.length; i++) {
    const suffix = suffixes[i];
    if (suffix.kind === "call") throw invalidArgument("An expression can call only its own functions and methods.");
    if (owner === "values" && !isLazy(value)) {
      value = partOf(value, suffix.kind === "attribute" ? suffix.name : evaluate(scope, suffix.key));
      continue;
    }
    const { key, parameters, member } = memberAt(value, owner, suffix);
    // `.str[0]` is short for `.str.get(0)`. Any other method takes the next suffix as its call.
    const call =
      suffix.kind === "subscript"
        ? ({ kind: "call", positional: [suffix.key], named: [] } as const)
        : parameters
          ? suffixes[++i]
          : null;
    if (!parameters) value = member;
    else if (call?.kind === "call") value = Reflect.apply(member as () => unknown, value, argumentList(scope, parameters, call));
    else throw invalidArgument(`${key} is a method: write ${key}().`);
    owner = isAccessor(key) && !parameters ? key : "values";
  }
  if (owner !== "values") throw invalidArgument(`In the expression, .${owner} must be followed by one of its members.`);
  return value;
}

/** A whole float such as 2.0 must not be taken for an integer in arithmetic. */
export function evaluateOperand(scope: Variables, node: SyntaxNode): unknown {
  const isWholeFloat = node.kind === "constant" && node.isFloat && Number.isSafeInteger(node.value);
  return isWholeFloat ? scalarFrom(float(node.value as number)) : evaluate(scope, node);
}

function positive(column: Field): Expr {
  if (isNumeric(column.expr.dtype) || column.expr.dtype.kind === "timedelta") return column.expr;
  throw invalidArgument("In an expression, a leading + needs a number.");
}

/** A Series, a Scalar, or a plain value. */
export function evaluate(scope: Variables, node: SyntaxNode): unknown {
  switch (node.kind) {
    case "constant":
      return node.value;
    case "name":
      return named(scope, node.name);
    case "local":
      return local(scope, node.name);
    case "list":
      return node.items.map((item) => evaluate(scope, item));
    case "prefix": {
      const value = evaluate(scope, node.operand);
      if (node.operator === "+") return mapValues(lazy(value), positive);
      return node.operator === "-" && typeof value === "number" ? -value : applied(node.operator === "-" ? "neg" : "not", value);
    }
    case "infix": {
      const values = [node.first, ...node.links.map(({ operand }) => operand)].map((side) => evaluateOperand(scope, side));
      const [{ operator }] = node.links;
      if (operator === "and" || operator === "or") return connected(operator, values);
      return values.reduce((left, right, i) => combine(INFIX[node.links[i - 1].operator], left, right));
    }
    case "comparison": {
      const values = [node.first, ...node.links.map(({ operand }) => operand)].map((side) => evaluate(scope, side));
      return connected(
        "and",
        node.links.map(({ operator }, i) => related(operator, values[i], values[i + 1])),
      );
    }
    case "suffixed":
      return followSuffixes(scope, node.first, node.suffixes);
  }
}

/** The value as something that can be awaited or collected. */
export function evaluateLazily(scope: Variables, node: SyntaxNode): object {
  return lazy(evaluateOperand(scope, node));
}
