import type { RunOptions } from "../../engine/engine.js";
import { CSV_OPTIONS, csvSettings } from "../../io/csv/options.js";
import { csvTable } from "../../io/csv/read.js";
import type { Origin } from "../../io/file-table.js";
import { JSON_OPTIONS, jsonSettings } from "../../io/json/options.js";
import { jsonTable } from "../../io/json/read.js";
import { partitionValues } from "../../io/partitions.js";
import { expandPaths, type PathInput, sourceName } from "../../io/paths.js";
import { checkOptions } from "../../options/arguments.js";
import { type DataFrame, frameOf } from "../dataframe.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { runtimeFor, Session } from "../session.js";
import { install } from "../state.js";
import type { NoLevels, Row } from "../types.js";
import type { ReadCsvOptions, ReadJsonOptions } from "./read-options.js";

type Given = Record<string, unknown> & RunOptions;

function accept(method: string, options: object | undefined, known: readonly string[]): [Given, RunOptions] {
  const given = checkOptions(method, options as Given | undefined, [...known, ...RUN_OPTIONS]);
  return [given, runOptions(given)];
}

async function originOf(input: unknown, extensions: RegExp): Promise<Origin> {
  const runtime = runtimeFor();
  const paths = await expandPaths(input, extensions);
  return { runtime, name: sourceName(input), paths, partitions: partitionValues(input, paths) };
}

/**
 * A lazy frame over CSV or TSV files. The layout is detected, and every row is checked now to find the dtypes.
 * `S` is the type of a row, and `I` that of the index levels.
 *
 * @example
 * const path = "node_modules/vega-datasets/data/airports.csv";
 * const airports = await pt.readCsv<{ city: string; state: string }>(path, { indexCol: "iata" });
 * await airports.len(); // => 3376
 */
export async function readCsv<S = Row, I = NoLevels>(path: PathInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>> {
  const settings = csvSettings(...accept("readCsv", options, CSV_OPTIONS));
  return frameOf(await csvTable(await originOf(path, /\.(csv|tsv|tab|txt)(\.gz)?$/i), settings));
}

/**
 * A lazy frame over JSON or JSON Lines files. Every record is checked now to find the columns and their dtypes.
 *
 * @example
 * const cars = await pt.readJson("node_modules/vega-datasets/data/cars.json", { parseDates: ["Year"] });
 * cars.dtypes.Year; // => "datetime64"
 */
export async function readJson<S = Row, I = NoLevels>(path: PathInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>> {
  const settings = jsonSettings(...accept("readJson", options, JSON_OPTIONS));
  return frameOf(await jsonTable(await originOf(path, /\.(json|jsonl|ndjson)(\.gz)?$/i), settings));
}

export class SessionFileReading {
  /**
   * `pt.readCsv` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readCsv("node_modules/vega-datasets/data/stocks.csv");
   * await session.close();
   */
  readCsv<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readCsv(path, options));
  }

  /**
   * `pt.readJson` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readJson("node_modules/vega-datasets/data/cars.json");
   * await session.close();
   */
  readJson<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readJson(path, options));
  }
}

declare module "../session.js" {
  interface Session extends SessionFileReading {}
}
install(SessionFileReading, Session);
