import { readdirSync } from "node:fs";
import { inspect } from "node:util";
import * as pt from "pintail";

export const ROWS = [
  { id: 1, name: "Zoë", price: 1.5 },
  { id: 2, name: 'a,"b"', price: null },
  { id: 3, name: "=1+1", price: -0.25 },
];

export const sample = () => new pt.DataFrame(ROWS);

/** Each format that this process reads and writes: its reader, its writer and an extension. */
export const FORMATS = [
  ["readCsv", "toCsv", "csv"],
  ["readJson", "toJson", "json"],
  ["readExcel", "toExcel", "xlsx"],
  ["readParquet", "toParquet", "parquet"],
  ["readIpc", "toIpc", "arrow"],
] as const;

export const rowsOf = async (reading: Promise<any>) => (await reading).toRecords();

/** The files below a session's `tempDirectory`. */
export function leftovers(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  } catch (error) {
    // An inner folder was removed during the walk.
    if (error.code === "ENOENT" && error.path !== folder) return leftovers(folder);
    throw error;
  }
}

/** All that logging the failure could show, with its causes. */
export const everythingIn = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => inspect(error, { depth: null, showHidden: true, maxStringLength: null }),
  );
