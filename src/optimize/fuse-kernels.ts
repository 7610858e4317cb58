import { column } from "../plan/build.js";
import type { DType } from "../plan/dtype.js";
import type { ColumnRef, Expr, SortKey } from "../plan/expr.js";
import { subexpressions, substitute } from "../plan/graph.js";
import { type KernelProgram, type KernelWindow, looksAhead } from "../plan/kernel.js";
import { sameOrder } from "../plan/order.js";
import { nameOf } from "../plan/rows.js";
import { afterExprs, arrivesIn } from "./arrival.js";
import { close, type DraftBlock, draft, pairs, sorted } from "./draft.js";
import type { KernelCalls, Select } from "./select.js";

// Puts the kernels of one layer into as few calls as can be, since each call from the engine has a cost of its own.

// The engine keeps a function for each list of result types, so the lists are kept short.
const MOST_FUSED = 24;

const runsAlone = ({ kernel }: KernelWindow): boolean => ["asof", "asofBuild", "udf"].includes(kernel.name);

function fits(family: readonly KernelWindow[], window: KernelWindow): boolean {
  const [first] = family;
  if (family.length === MOST_FUSED || runsAlone(first) || runsAlone(window)) return false;
  return looksAhead(first.kernel) === looksAhead(window.kernel) && sameOrder(first.orderBy, window.orderBy);
}

/** The key of an order, if that is one integer which rises from each row to the next. */
function risingKey([key, ...rest]: readonly SortKey[]): Expr[] {
  const isPosition = ({ dtype, nullable }: Expr): boolean =>
    dtype.kind === "int" && dtype.bits === 64 && dtype.signed && !nullable;
  return key && !rest.length && !key.descending && isPosition(key.expr) ? [key.expr] : [];
}

/** An as-of join's first argument is its ticket, and its result has a field for each column. */
const argsOf = ({ kernel, args }: KernelWindow): Expr[] => args.slice(Number(kernel.name === "asof"));
const outputsOf = ({ kernel, dtype }: KernelWindow): DType[] =>
  kernel.name === "asof" && dtype.kind === "struct" ? dtype.fields.map((field) => field.dtype) : [dtype];

/** A block that has all of `block`'s values, and those of these kernels. */
function withFamily(block: DraftBlock, family: readonly KernelWindow[], programs: KernelProgram[]): DraftBlock {
  const [{ rows, orderBy, kernel, args }] = family;
  const keys = [...new Set(family.flatMap(({ partitionBy }) => partitionBy))];
  const inputs = [...new Set(family.flatMap(argsOf))];
  const rising = risingKey(orderBy);
  // The numbers of a whole scan's rows prove their order by themselves.
  const count = rows.kind === "scan" && rising[0] === rows.rowNumber ? rising : [];
  const position = count.length ? [] : rising;
  const given = [...position, ...keys, ...inputs];
  const added = [...given, ...orderBy.map(({ expr }) => expr)];
  const values = substitute(added, pairs(block));
  const extended = { ...block, wanted: [...block.wanted, ...added], values: [...block.values, ...values] };
  const isInOrder = arrivesIn(afterExprs(block.arrival, subexpressions(values)), orderBy);
  const input = close(isInOrder ? extended : sorted(extended, orderBy));

  const steps = family.map((window) => ({
    kernel: window.kernel,
    keys: window.partitionBy.map((key) => keys.indexOf(key)),
    inputs: argsOf(window).map((arg) => inputs.indexOf(arg)),
    outputs: outputsOf(window),
  }));
  const dtypes = (exprs: readonly Expr[]): DType[] => exprs.map(({ dtype }) => dtype);
  const program = {
    firstNumber: count.length ? 0 : 1,
    checksOrder: position.length > 0,
    keys: dtypes(keys),
    inputs: dtypes(inputs),
    steps,
  };
  programs.push(program);
  const known = pairs(input);
  const read = (exprs: readonly Expr[]): ColumnRef[] => exprs.map((expr) => known.get(expr) as ColumnRef);
  const from: KernelCalls = {
    kind: "kernels",
    input: (input.from as { readonly select: Select }).select,
    program,
    ticket: kernel.name === "asof" ? substitute([args[0]], known)[0] : null,
    count: read(count)[0] ?? null,
    position: read(position),
    keys: read(keys),
    inputs: read(inputs),
    results: family.map((window) => column(nameOf(window), window.dtype, window)),
  };
  const carried = input.values.slice(0, block.wanted.length);
  return {
    ...draft(from, [...block.wanted, ...family], [...carried, ...from.results]),
    arrival: { follows: (order) => sameOrder(order, orderBy) || (isInOrder && arrivesIn(block.arrival, order)), serial: true },
  };
}

/** `block` with the values of `windows` too. Their programs are added to `programs`. */
export function withKernels(block: DraftBlock, windows: readonly KernelWindow[], programs: KernelProgram[]): DraftBlock {
  const families: KernelWindow[][] = [];
  for (const window of windows) {
    const family = families.find((members) => fits(members, window));
    if (family) family.push(window);
    else families.push([window]);
  }
  // Those that need no sort go first, while that is still so.
  const sorts = ([{ orderBy }]: KernelWindow[]): number => Number(!arrivesIn(block.arrival, orderBy));
  return families.sort((a, b) => sorts(a) - sorts(b)).reduce((input, family) => withFamily(input, family, programs), block);
}
