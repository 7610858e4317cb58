import { selectsOf } from "../../optimize/blocks.js";
import type { ScanUse, Select, Statement } from "../../optimize/select.js";
import { subexpressions } from "../../plan/graph.js";
import { Namer } from "../../plan/names.js";
import { isScanOrder } from "../../plan/order.js";
import { fragment, joined, raw, type SqlNode } from "../../sql/nodes.js";
import { isVirtual } from "../../sql/positions.js";
import { serverCondition } from "./conditions.js";
import type { Database } from "./database.js";
import { compileFor } from "./link.js";
import type { Entry, ServerColumn } from "./server.js";
import { tableIn } from "./statements.js";

// What a query asks of a table on a server. The engine applies its filters and limits again, so asking for too much is harmless.

/** A table, and the database that has it. */
export interface ServerTable {
  readonly database: Database;
  readonly entry: Entry;
}

/** What one scan reads. */
export interface Need {
  readonly columns: readonly ServerColumn[];
  /** It reads the rows' positions, which count the rows that a filter drops too. */
  readonly readsPosition: boolean;
  /** Conditions with equal keys are the same. */
  readonly condition: { readonly node: SqlNode; readonly key: string } | null;
  /** It reads only so many of the first rows that meet the condition. */
  readonly limit: number;
}

/** One SELECT that serves several scans. */
export interface TableRequest {
  readonly columns: readonly ServerColumn[];
  /** A row is wanted if it meets any of them. Empty: all rows are. */
  readonly conditions: ReadonlyMap<string, SqlNode>;
  /** The server gives each row's position in the whole table, after the columns. */
  readonly isNumbered: boolean;
  readonly limit: number;
}

const reference = ({ database }: ServerTable, name: string): SqlNode => fragment`t.${database.server.name(name)}`;

/** Whether a SELECT takes the first rows of its scan, and looks at no others. */
function takesFirstRows({ groupBy, orderBy, outputs }: Select, { scan }: ScanUse): boolean {
  if (groupBy || (orderBy.length && !isScanOrder({ rows: scan, order: orderBy }))) return false;
  return !subexpressions(outputs.map(({ expr }) => expr)).some(({ kind }) => kind === "window");
}

function needOf(target: ServerTable, use: ScanUse, select: Select | undefined, canNumber: boolean): Need {
  const { database, entry } = target;
  const { scan } = use;
  const columnOf = (expr: object): ServerColumn | undefined => entry.columns[(scan.columns as readonly object[]).indexOf(expr)];
  const readsPosition = use.columns.some((column) => isVirtual(scan, column));
  const whole = { columns: use.columns.flatMap((used) => columnOf(used) ?? []), readsPosition, condition: null, limit: Infinity };
  // A view's rows may come in another order for another statement.
  if (!entry.key) return { ...whole, columns: entry.columns };
  if (!select || (select.where.length && readsPosition && !canNumber)) return whole;

  const { node, isWhole } = serverCondition(select.where, (expr) => {
    const column = columnOf(expr);
    return column ? database.server.comparer(column, reference(target, column.name)) : null;
  });
  const compiled = node && compileFor(database.executor, node);
  const condition = node && compiled && { node, key: JSON.stringify([compiled.sql, compiled.parameters.map(String)]) };
  const { offset = 0, count = null } = select.limit ?? {};
  return { ...whole, condition, limit: isWhole && count !== null && takesFirstRows(select, use) ? offset + count : Infinity };
}

/** What the scans of a statement that pass `isTarget` read. `canNumber`: the engine can take rows' positions from a column. */
export function needsOf(
  target: ServerTable,
  statement: Statement,
  isTarget: (use: ScanUse) => boolean,
  canNumber: boolean,
): Need[] {
  const selects = [...selectsOf(statement)];
  // Without a key, not every server would count the rows in the order of storage.
  const numbers = canNumber && (!!target.entry.key?.length || !target.database.server.storageOrder);
  return statement.scans.filter(isTarget).flatMap((use) => {
    const readers = selects.filter(({ from }) => from === use);
    return (readers.length ? readers : [undefined]).map((select) => needOf(target, use, select, numbers));
  });
}

export function requestFor({ entry }: ServerTable, needs: readonly Need[]): TableRequest {
  const used = new Set(needs.flatMap(({ columns }) => columns.map(({ name }) => name)));
  const conditions = needs.flatMap(({ condition }): [string, SqlNode][] => (condition ? [[condition.key, condition.node]] : []));
  const isFiltered = conditions.length === needs.length;
  const isAlike = needs.every(({ condition }) => condition?.key === needs[0].condition?.key);
  return {
    columns: entry.columns.filter(({ name }) => used.has(name)),
    conditions: new Map(isFiltered ? conditions : []),
    isNumbered: isFiltered && needs.some(({ readsPosition }) => readsPosition),
    limit: isAlike ? Math.max(...needs.map(({ limit }) => limit)) : Infinity,
  };
}

/** Whether the rows of a request are enough for a scan. */
export function serves({ columns, conditions, isNumbered, limit }: TableRequest, need: Need): boolean {
  if (!need.columns.every(({ name }) => columns.some((column) => column.name === name))) return false;
  if (!conditions.size) return limit === Infinity || (!need.condition && need.limit <= limit);
  return conditions.has(need.condition?.key as string) && (isNumbered || !need.readsPosition) && need.limit <= limit;
}

/** Whether the request asks only how many rows there are. */
export const isCount = ({ columns, conditions, limit }: TableRequest): boolean =>
  !columns.length && !conditions.size && limit === Infinity;

/** The SELECT for a request. `counter` is the column as which it gives a position or a count, or a null where no column is wanted. */
export function selectFor(target: ServerTable, request: TableRequest, counter: ServerColumn): SqlNode {
  const { database, entry } = target;
  const { server } = database;
  const key = (entry.key ?? []).map((name) => reference(target, name));
  const hint = entry.key?.length === 0 && server.storageOrder;
  const table = fragment`${tableIn(server.name, entry.path)} as t${hint ? fragment` ${hint}` : raw("")}`;
  if (isCount(request)) return fragment`select ${server.selection(counter, raw("count(*)"))} as pt_0 from ${table}`;

  const values = request.columns.map(({ name }) => reference(target, name));
  const selections = request.columns.map((column, i) => server.selection(column, values[i]));
  let [from, order] = [table as SqlNode, key];
  if (request.isNumbered) {
    const position = new Namer(request.columns.map(({ name }) => name)).take("row_pos");
    const number = fragment`row_number() over (${key.length ? fragment`order by ${joined(key)}` : raw("")}) - 1`;
    from = fragment`(select ${joined([...values, fragment`${number} as ${server.name(position)}`])} from ${table}) as t`;
    order = [reference(target, position)];
    selections.push(server.selection(counter, order[0]));
  }
  const named = (selections.length ? selections : [raw("null")]).map(
    (selection, i) => fragment`${selection} as ${raw(`pt_${i}`)}`,
  );
  const conditions = [...request.conditions.values()];
  const clauses = [
    fragment`select ${joined(named)}`,
    fragment`from ${from}`,
    conditions.length > 0 && fragment`where ${joined(conditions, " or ")}`,
    order.length > 0 && fragment`order by ${joined(order)}`,
    request.limit < Number.MAX_SAFE_INTEGER && raw(`limit ${request.limit}`),
  ];
  return joined(
    clauses.filter((clause) => clause !== false),
    "\n",
  );
}
