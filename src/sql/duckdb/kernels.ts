import type { KernelCalls } from "../../optimize/select.js";
import { type DType, dtypeKey, FLOAT64, valueType } from "../../plan/dtype.js";
import type { ColumnRef, Expr } from "../../plan/expr.js";
import { hasTwoPasses, type KernelProgram, outputsOf } from "../../plan/kernel.js";
import { Namer } from "../../plan/names.js";
import { alias, castNode, fragment, func, identifier, raw, type SelectNode, type SqlNode, selectNode, table } from "../nodes.js";
import type { Sql } from "../printer.js";

// The SQL that has DuckDB call kernels. A call's arguments are its token, the row's number, a ticket if it needs the work of
// an earlier call, the rising integer if there is one, the keys, and the inputs.
//
// A window above the call makes DuckDB send the rows through one thread, in order, and stops it from moving a later filter or
// limit below the call. The kernel checks the rows' numbers all the same.

function randomNumber(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high >>> 12) * 2 ** 32 + low + 1;
}

// A function belongs to the thread that registered it, and several threads or copies of pintail may share a database.
let prefix: string | undefined;
const names = new Map<string, string>();

/** The function whose results have these dtypes: the one itself, or a struct with the fields f0, f1 and so on. */
export function kernelFunction(outputs: readonly DType[]): string {
  const signature = outputs.map((dtype) => dtypeKey(valueType(dtype))).join();
  prefix ??= `pintail_kernel_${randomNumber().toString(36)}`;
  if (!names.has(signature)) names.set(signature, `${prefix}_${names.size}`);
  return names.get(signature) as string;
}

export const TICKET: readonly DType[] = [FLOAT64];

const tokens = new WeakMap<KernelProgram, number>();

/** Tells a function which program to run; negated, to run its second pass. No other SQL in the session can guess it. */
export function tokenOf(program: KernelProgram): number {
  if (!tokens.has(program)) tokens.set(program, randomNumber());
  return tokens.get(program) as number;
}

export function memoryLimit(): Sql {
  return { text: "select current_setting('memory_limit')", parameters: [] };
}

interface Surroundings {
  /** The table that has the input's rows, and the names of its columns. */
  readonly input: string;
  readonly taken: Iterable<string>;
  lower(expr: Expr): SqlNode;
  type(dtype: DType): SqlNode;
  /** Adds a common table expression, and gives its name. */
  define(topic: string, select: SelectNode, materialized?: boolean): string;
}

/** A key in a form whose bytes are equal when its values are. */
function comparableKey(key: SqlNode, { kind }: DType): SqlNode {
  if (kind === "list" || kind === "struct") return fragment`create_sort_key(${key}, 'asc nulls last')`;
  // This turns -0 into 0.
  return kind === "float" || kind === "null" ? fragment`cast(${key} as double) + 0` : key;
}

/** Gives the table that has the input's columns and the kernels' results, and the SQL that reads each result from it. */
export function lowerKernels(
  { program, ticket, count, position, keys, inputs, results }: KernelCalls,
  { input, taken, lower, type, define }: Surroundings,
): { table: string; results: Map<ColumnRef, SqlNode> } {
  const namer = new Namer(taken);
  const [number, result] = [namer.take("pt_row"), namer.take("pt_kernel")];
  const typed = (value: ColumnRef): SqlNode => castNode(lower(value), type(value.dtype));
  const args = [
    ...position.map(typed),
    ...keys.map((key) => comparableKey(lower(key), valueType(key.dtype))),
    ...inputs.map(typed),
  ];
  const invoke = (outputs: readonly DType[], token: number, rest: readonly SqlNode[]): SqlNode =>
    func(kernelFunction(outputs), [castNode(raw(String(token)), raw("double")), identifier(number), ...rest]);
  const adding = (value: SqlNode, name: string, from: string): SelectNode =>
    selectNode({ selections: [raw("*"), alias(value, name)], from: table(from) });
  const fenced = (name: string, from: string): SelectNode =>
    selectNode({
      selections: [fragment`* replace (lag(${identifier(name)}, 0) over () as ${identifier(name)})`],
      from: table(from),
    });

  const [token, outputs, twice] = [tokenOf(program), outputsOf(program), hasTwoPasses(program)];
  const counted = count && typed(count);
  // Rows that are stored, or joined to a ticket, keep their order only if one thread brings them.
  const numbering = !counted ? raw("row_number() over ()") : twice || ticket ? fragment`lag(${counted}, 0) over ()` : counted;
  let rows = define("numbered", adding(numbering, number, input), twice);
  let called = invoke(outputs, token, [...(ticket ? [lower(ticket)] : []), ...args]);
  if (twice) {
    const first = define("first_pass", fenced(result, define("kernels", adding(invoke(TICKET, token, args), result, rows))));
    called = invoke(outputs, -token, [selectNode({ selections: [func("max", [identifier(result)])], from: table(first) })]);
    rows = define("second_pass", fenced(number, rows));
  }
  const read = (i: number): SqlNode =>
    results.length === 1 ? identifier(result) : fragment`struct_extract(${identifier(result)}, ${raw(`'f${i}'`)})`;
  return {
    table: define("in_order", fenced(result, define("kernels", adding(called, result, rows)))),
    results: new Map(results.map((column, i) => [column, read(i)])),
  };
}
