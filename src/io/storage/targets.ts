import { readFile, writeFile } from "node:fs/promises";
import { discard, scratchPath } from "../../engine/session/scratch.js";
import type { StorageRequest } from "../../engine/storage.js";
import { invalidArgument } from "../../errors.js";
import { destinationOf } from "../write/options.js";
import { type Destination, type FileOutput, writeTable } from "../write/table.js";
import type { Codec } from "./formats.js";

/** One call of a writer. */
export interface WriteRequest extends StorageRequest {
  /** The public method, for messages. */
  readonly method: string;
  readonly isSeries: boolean;
}

/** Takes a format's output to one kind of target, and gives the writer's result. */
type Delivery = (outputFor: (destination: Destination) => FileOutput | Promise<FileOutput>) => Promise<unknown>;

/** A file or a folder on this machine. */
function toLocalPath({ place, given, run }: WriteRequest): Delivery {
  const destination = destinationOf(place, given, run);
  return async (outputFor) => {
    const { table, writer } = await outputFor(destination);
    await writeTable(table, destination, writer);
  };
}

/** A string, by way of a scratch file. */
function toText({ method, runtime, given, run }: WriteRequest): Delivery {
  const forFiles = ["mode", "partitionCols", "compression", "encoding"].find((name) => given[name] !== undefined);
  if (forFiles) throw invalidArgument(`${method} needs a path for the option ${forFiles}.`);
  return async (outputFor) => {
    const destination = destinationOf(scratchPath(await runtime.scratchFolder(), "tmp"), given, run);
    try {
      const { table, writer } = await outputFor(destination);
      await writeFile(destination.path, "", { flag: "wx", mode: 0o600 });
      await writer.write(table, destination.path, null);
      return await readFile(destination.path, "utf8");
    } finally {
      await discard(destination.path);
    }
  };
}

/** Whether the target is something that only this process has, which no engine can write by itself. */
export const isInProcess = ({ place }: WriteRequest, codec?: Codec): boolean => place === undefined && !!codec?.isText;

/** Checks a writer's target, and gives the function that fills it. Every format's output goes through here. */
export function openTarget(request: WriteRequest, codec: Codec): Delivery {
  return isInProcess(request, codec) ? toText(request) : toLocalPath(request);
}
