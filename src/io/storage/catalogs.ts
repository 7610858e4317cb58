import type { Runtime } from "../../engine/session/runtime.js";
import type { Catalog } from "../../engine/storage.js";
import { flag } from "../../options/arguments.js";
import { catalogTable, tablePathOf, writeCatalogTable } from "../interchange/tables.js";
import { optional } from "../read/options.js";
import { writeMode } from "../write/atomic.js";

/** The tables of the database in this process. */
const LOCAL_CATALOG: Catalog = {
  writeOptions: ["mode", "index"],
  read: ({ runtime, place, given, run }) => catalogTable(runtime, tablePathOf(place), given, run),
  write(table, { place, given, run }) {
    const index = optional(given.index, (value) => flag("index", value));
    return writeCatalogTable(table, tablePathOf(place), writeMode(given.mode), index, run);
  },
};

/** The code for a user's own database loads on first use. */
export const databases = (): Promise<typeof import("../database/index.js")> => import("../database/index.js");

/** The tables of the database behind the option `con`. */
const SERVER_CATALOG: Catalog = {
  writeOptions: ["mode", "index"],
  read: async (request) => (await databases()).readServerTable(request),
  write: async (table, request) => (await databases()).writeServerTable(table, request),
};

/** Where a call of `readTable` or `toTable` with these options goes. */
export function catalogOf(runtime: Runtime, options?: { readonly con?: unknown }): Catalog {
  return (options?.con ?? null) === null ? (runtime.storage?.catalog ?? LOCAL_CATALOG) : SERVER_CATALOG;
}
