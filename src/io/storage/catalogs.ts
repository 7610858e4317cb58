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

/** Where a session's `readTable` and `toTable` go. */
export const catalogOf = (runtime: Runtime): Catalog => runtime.storage?.catalog ?? LOCAL_CATALOG;
