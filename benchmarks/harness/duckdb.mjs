import { DuckDBInstance } from "@duckdb/node-api";
import { measure, PERIOD, settings } from "./peer.mjs";

export const connection = await (await DuckDBInstance.create()).connect();

const NUMERIC = /INT|DOUBLE|FLOAT|DECIMAL/;

async function digest() {
  const described = (await connection.runAndReadAll("describe answer")).getRowObjectsJS();
  const names = described
    .filter(({ column_type }) => NUMERIC.test(column_type) && !column_type.startsWith("ENUM"))
    .map(({ column_name }) => column_name);
  const weight = settings.ordered ? `(rowid % ${PERIOD} + 1)` : "1";
  const totals = names.map((name) => `, coalesce(sum(nullif("${name}"::double, 'nan') * ${weight}), 0)`).join("");
  const [[rows, ...sums]] = (await connection.runAndReadAll(`select count(*)::double ${totals} from answer`)).getRowsJS();
  return { rows, sums: Object.fromEntries(names.map((name, i) => [name, sums[i]])) };
}

/** Times hand-written SELECTs, each materialised as a table. */
export function measureSql(statements) {
  const queries = Object.entries(statements).map(([name, sql]) => [name, () => connection.run(`create table answer as ${sql}`)]);
  return measure(Object.fromEntries(queries), { digest, release: () => connection.run("drop table answer") });
}
