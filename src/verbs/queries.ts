import { call, countRows } from "../plan/build.js";
import { holdsPeriods } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import type { Query } from "../plan/relation.js";
import { scalarOf, UNIT } from "../plan/rows.js";
import type { Field, Table } from "../plan/table.js";
import type { Batch } from "../plan/vector.js";
import { periodsAsText } from "./convert.js";

/** Runs a query. A verb that needs data to know its columns is handed one of these. */
export type Fetch = (query: Query) => Promise<Batch>;

/** Some fields of a table, in its row order. */
export function tableQuery(table: Table, fields: readonly Field[] = table.columns): Query {
  return { rows: table.rows, order: table.order, outputs: fields.map(({ label, expr }) => ({ name: label ?? "value", expr })) };
}

/** The index levels under the names that `resetIndex` would give them. */
export function namedLevels({ index }: Table): Field[] {
  return index.map(({ label, expr }, i) => ({ label: label ?? (index.length === 1 ? "index" : `level_${i}`), expr }));
}

/** The index levels, then the columns. */
export function wholeQuery(table: Table): Query {
  return tableQuery(table, [...namedLevels(table), ...table.columns]);
}

/** One row of scalars. */
export function scalarQuery(exprs: readonly Expr[]): Query {
  return { rows: UNIT, order: [], outputs: exprs.map((expr) => ({ name: "value", expr })) };
}

export function rowCountOf(table: Table): Expr {
  return scalarOf(table.rows, countRows());
}

/** The query with zoned times and timedeltas in the engine's own types, and periods as text, for SQL that others will read. */
export function withEngineTypes(query: Query): Query {
  const external = (expr: Expr): Expr => {
    const { dtype } = expr;
    if (holdsPeriods(dtype)) return periodsAsText(expr);
    if (dtype.kind === "timedelta") return call("to_interval", [expr], dtype);
    return dtype.kind === "datetime" && dtype.zone !== null ? call("to_zoned", [expr], dtype) : expr;
  };
  return { ...query, outputs: query.outputs.map(({ name, expr }) => ({ name, expr: external(expr) })) };
}
