import duckdb from "@duckdb/node-bindings";
import { PintailError, quote } from "../../errors.js";
import { STR } from "../../plan/dtype.js";
import { CONNECTION_SETTINGS, disablesInlining, NEEDED_SETTINGS } from "../../sql/duckdb/settings.js";
import { currentSettings, setting } from "../../sql/duckdb/statements.js";
import { readChunk } from "./read-chunk.js";

// A caller's instance has settings of its own, now and later. Each connection that pintail makes overrides them for itself.

const NAMES = Object.keys(NEEDED_SETTINGS);

/** pintail can do without these, by spelling out every order. */
export const ORDER_SETTINGS = ["preserve_insertion_order", "default_null_order", "disabled_optimizers"];

/** Gives the connection the needed settings, and returns those that still differ, with their values. */
export async function pinSettings(connection: duckdb.Connection): Promise<Map<string, string>> {
  const pins = Object.entries(CONNECTION_SETTINGS).map(([name, value]) => setting(name, value, "session").text);
  const read = currentSettings(NAMES).text;
  const result = await duckdb.query(connection, [...pins, read].join(";")).catch(async () => {
    // The owner has locked the configuration, perhaps with exceptions.
    for (const pin of pins) await duckdb.query(connection, pin).catch(() => {});
    return duckdb.query(connection, read);
  });
  const values = readChunk(duckdb.result_get_chunk(result, 0), [STR]).vectors[0].values as string[];
  const differing = NAMES.map((name, i): [string, string] => [name, values[i]]).filter(([name, value]) => differs(name, value));
  return new Map(differing);
}

const normalised = (value: string): string => value.toUpperCase().replace(/^ASC$/, "ASCENDING");

function differs(name: string, value: string): boolean {
  if (name === "disabled_optimizers") return disablesInlining(value);
  return name !== "TimeZone" && normalised(value) !== normalised(NEEDED_SETTINGS[name]);
}

export function refuseSettings(differing: ReadonlyMap<string, string>, tolerated: readonly string[]): void {
  const name = [...differing.keys()].find((candidate) => !tolerated.includes(candidate));
  if (name === undefined) return;
  throw new PintailError(
    "UNSUPPORTED",
    `The DuckDBInstance has ${name} = ${quote(differing.get(name))}, which would change answers, and pintail cannot override it. ` +
      `Set it to ${quote(NEEDED_SETTINGS[name])} before any lock_configuration.`,
  );
}
