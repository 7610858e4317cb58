import type { RunOptions } from "../../engine/engine.js";
import { currentRuntime } from "../../engine/session/runtime.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { catalogOf } from "../../io/storage/catalogs.js";
import { FORMATS, type FormatName, TYPED_READ_OPTIONS } from "../../io/storage/formats.js";
import { readFormat, writeFormat } from "../../io/storage/route.js";
import { holdStreams } from "../../io/storage/sources.js";
import type { Given } from "../../io/write/options.js";
import { checkOptions, parseArguments } from "../../options/arguments.js";
import { wholeQuery } from "../../verbs/queries.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isSeries } from "../instances.js";
import { tableOf } from "../operands.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { readerSchema } from "../schema/reader.js";

// What all public readers and writers do: check the names of the options, and pass the call on to `io/storage/`.

function accept(method: string, options: object | undefined, known: readonly string[]): { given: Given; run: RunOptions } {
  const given = checkOptions(method, options as (Given & RunOptions) | undefined, [...known, ...RUN_OPTIONS]);
  return { given, run: runOptions(given) };
}

/** A format with no codec is read only by an engine, which has its own credentials. */
const addressOptions = (format: FormatName): string[] => (FORMATS[format].codec ? ["storageOptions"] : []);

/** Gives a frame, or for several sheets an object of frames. */
export async function readFiles<Result>(method: string, format: FormatName, place: unknown, options?: object): Promise<Result> {
  holdStreams(place);
  const runtime = currentRuntime();
  const { given, run } = accept(method, options, [...FORMATS[format].readOptions, ...addressOptions(format), "schema"]);
  const schema = await readerSchema(given);
  const read = await readFormat(format, method, {
    runtime,
    place,
    given: { ...given, schemaDtypes: schema.textDtypes, schemaDates: schema.textDates },
    run,
  });
  if (!(read instanceof Map)) return frameOf(await schema.apply(read, run)) as Result;
  const sheets: [unknown, object][] = [];
  for (const [key, table] of read) sheets.push([key, frameOf(await schema.apply(table, run))]);
  return Object.fromEntries(sheets) as Result;
}

/** `args` are the method's own: a path, options, or both. `frame` may be a Series. */
export async function writeFiles(method: string, format: FormatName, frame: object, args: readonly unknown[]): Promise<unknown> {
  const table = tableOf(frame);
  const runtime = runtimeOf(wholeQuery(table));
  const known = [...FORMATS[format].writeOptions, ...addressOptions(format), ...RUN_OPTIONS];
  const given = parseArguments<Given & RunOptions>(method, args, ["path"], known);
  const request = { method, runtime, place: given.path, given, run: runOptions(given), isSeries: isSeries(frame) };
  return writeFormat(format, table, request);
}

export async function readFromCatalog<S, I>(name: unknown, options?: object): Promise<DataFrame<S, I>> {
  const runtime = currentRuntime();
  const { given, run } = accept("readTable", options, [...TYPED_READ_OPTIONS, "schema", "con"]);
  const schema = await readerSchema(given);
  return frameOf(await schema.apply(await catalogOf(runtime, given).read({ runtime, place: name, given, run }), run));
}

export async function writeToCatalog(frame: object, name: unknown, options?: object): Promise<void> {
  const table = tableOf(frame);
  const runtime = runtimeOf(wholeQuery(table));
  const catalog = catalogOf(runtime, options);
  await catalog.write(table, { runtime, place: name, ...accept("toTable", options, [...catalog.writeOptions, "con"]) });
}
