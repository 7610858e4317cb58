import { invalidArgument, type PintailError, quote } from "../../errors.js";
import { flag, integer } from "../../options/arguments.js";

/** One statement that a session sent to its engine. */
export interface QueryEvent {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  /** From the call to its end, with any wait for a turn and, for a stream, the time that its reader took. */
  readonly durationMs: number;
  /** Rows handed to JavaScript. Null for a statement that gives none, such as a write, and for one that failed. */
  readonly rows: number | null;
  readonly error: PintailError | null;
}

/** The settings of a session on any engine. */
export interface ObserverSettings {
  /** Called once for each statement, when it has finished, failed or been aborted. */
  readonly onQuery?: (event: QueryEvent) => void;
  /** Whether long queries draw a bar when stderr is a terminal. Default: true, unless `PINTAIL_PROGRESS` is `0`. */
  readonly progressBar?: boolean;
}

/** The settings that apply only when pintail itself opens a DuckDB database. */
export interface DuckDBSettings {
  /** Threads that queries may use. Default: one for each core. */
  readonly threads?: number;
  /** Bytes, or text such as `"2GB"`. Work beyond it spills to disk. */
  readonly memoryLimit?: string | number;
  /** Where spills and temporary files go. Default: the system's temporary folder. */
  readonly tempDirectory?: string;
  /** The most that may spill: bytes, or text such as `"10GB"`. Default: 90% of the free space. */
  readonly maxTempSize?: string | number;
  readonly readOnly?: boolean;
  /** The only folders whose files the session may read and write, also from SQL. An empty list allows none. */
  readonly allowedDirectories?: readonly string[];
  /**
   * Prefixes of the only addresses that readers and writers may reach, redirects included. Default: any address, or none in a
   * session with `allowedDirectories`.
   */
  readonly allowedUrls?: readonly (string | URL)[];
}

export interface SessionSettings extends ObserverSettings, DuckDBSettings {}

const DUCKDB_SETTINGS = [
  "threads",
  "memoryLimit",
  "tempDirectory",
  "maxTempSize",
  "readOnly",
  "allowedDirectories",
  "allowedUrls",
] as const;
export const SESSION_SETTING_NAMES = [...DUCKDB_SETTINGS, "onQuery", "progressBar"] as const;

const isPath = (value: unknown): boolean => typeof value === "string" && value !== "" && !value.includes("\0");

function isSize(value: unknown): boolean {
  if (typeof value === "number") return Number.isSafeInteger(value) && value >= 0;
  return typeof value === "string" && /^\s*\d+(\.\d+)?\s*(b|bytes?|[kmgt](i?b)?)\s*$/i.test(value);
}

export function checkSettings(settings: SessionSettings): void {
  const check = (name: keyof SessionSettings, accepts: (value: unknown) => boolean, expects: string): void => {
    if (settings[name] !== undefined && !accepts(settings[name]))
      throw invalidArgument(`${name} must be ${expects}, not ${quote(settings[name])}.`);
  };
  if (settings.threads !== undefined) integer("threads", settings.threads, 1);
  for (const name of ["readOnly", "progressBar"] as const) if (settings[name] !== undefined) flag(name, settings[name]);
  for (const name of ["memoryLimit", "maxTempSize"] as const) check(name, isSize, 'a number of bytes, or text such as "2GB"');
  check("tempDirectory", isPath, "the path of a folder");
  check("allowedDirectories", (value) => Array.isArray(value) && value.every(isPath), "a list of folders' paths");
  // The value is not quoted, since an address may hold a signature.
  if (settings.allowedUrls !== undefined && !Array.isArray(settings.allowedUrls))
    throw invalidArgument("allowedUrls must be a list of addresses.");
  check("onQuery", (value) => typeof value === "function", "a function");
}

/**
 * Throws if DuckDB's settings are given for an engine that pintail does not configure. `reason` is a sentence that says who
 * does.
 */
export function refuseDuckDBSettings(settings: SessionSettings, reason: string): void {
  const name = DUCKDB_SETTINGS.find((candidate) => settings[candidate] !== undefined);
  if (name) throw invalidArgument(`The option ${name} applies only to a DuckDB database that connect opens. ${reason}`);
}
