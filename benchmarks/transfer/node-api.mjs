import { connection } from "../harness/duckdb.mjs";
import { measure, settings } from "../harness/peer.mjs";
import { columns, digestTotal, digestValues, MIXED, NUMBERS } from "./data.mjs";

await connection.run(`create table numbers as ${NUMBERS}; create table mixed as ${MIXED}`);

async function columnsOf(name) {
  const reader = await connection.runAndReadAll(`from ${name}`);
  const values = reader.getColumnsJS();
  return Object.fromEntries(reader.columnNames().map((column, i) => [column, values[i]]));
}

async function appendValues() {
  await connection.run("create or replace table appended (id bigint, x double, k integer)");
  const appender = await connection.createAppender("appended");
  for (let row = 0; row < settings.rows; row++) {
    appender.appendBigInt(columns.id[row]);
    appender.appendDouble(columns.x[row]);
    appender.appendInteger(columns.k[row]);
    appender.endRow();
  }
  appender.closeSync();
  return (await connection.runAndReadAll("select sum(x) from appended")).getRowsJS()[0][0];
}

await measure(
  {
    "numbers to Arrow": () => columnsOf("numbers"),
    "with text to Arrow": () => columnsOf("mixed"),
    "numbers from Arrow": appendValues,
    records: async () => (await connection.runAndReadAll("from mixed")).getRowObjectsJS(),
  },
  { digest: (result) => (typeof result === "object" ? digestValues(result) : digestTotal(result)) },
);
