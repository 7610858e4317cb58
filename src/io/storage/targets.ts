import { readFile } from "node:fs/promises";
import { addressOf, redacted, schemeOf } from "../../engine/session/addresses.js";
import type { StorageRequest } from "../../engine/storage.js";
import { invalidArgument, PintailError } from "../../errors.js";
import { fileError } from "../file-errors.js";
import { stoppable, storageOptionsFor } from "../remote/requests.js";
import { destinationOf } from "../write/options.js";
import { type Destination, type FileOutput, sessionsOf, writeTable } from "../write/table.js";
import { Copies } from "./copies.js";
import type { Codec } from "./formats.js";
import { inHalves } from "./progress.js";
import { checkSink, isSink, sendFile, UNNAMED } from "./streams.js";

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

/** Gives `use` a place for temporary files. Messages call them `name`. */
async function withCopies<T>({ runtime }: WriteRequest, name: string, use: (copies: Copies) => Promise<T>): Promise<T> {
  const copies = new Copies(runtime);
  try {
    return await use(copies);
  } catch (error) {
    throw fileError(error, name, "written");
  } finally {
    await copies.drop();
  }
}

/** Makes one whole temporary file, and hands it to `use`. `refused` are the options that the target has no use for. */
function throughFile(request: WriteRequest, refused: readonly string[], use: (path: string) => Promise<unknown>): Delivery {
  const { method, given, run } = request;
  const option = ["mode", "partitionCols", ...refused].find((name) => given[name] !== undefined);
  if (option) throw invalidArgument(`${method} needs a path for the option ${option}.`);
  return (outputFor) =>
    withCopies(request, UNNAMED, async (copies) => {
      const path = await copies.pathFor("output", UNNAMED);
      const { table, writer } = await outputFor(destinationOf(path, given, run));
      await writer.write(table, path, null);
      return use(path);
    });
}

function toMemory(request: WriteRequest, { isText }: Codec): Delivery {
  const tooLarge = (error: NodeJS.ErrnoException): never => {
    if (!(error instanceof RangeError) && error.code !== "ERR_STRING_TOO_LONG") throw error;
    throw new PintailError(
      "LIMIT_EXCEEDED",
      `The result of ${request.method} is too large to give at once. Pass a path or a stream.`,
    );
  };
  const contentOf = (path: string): Promise<unknown> => readFile(path, isText ? "utf8" : null).catch(tooLarge);
  return throughFile(request, isText ? ["compression", "encoding"] : [], contentOf);
}

/** The stream gets nothing until the whole file is there, so that a service whose query fails can still answer with an error. */
function toStream(request: WriteRequest): Delivery {
  checkSink(request.place);
  const { first, second, end } = inHalves(request.run);
  const send = (path: string): Promise<void> =>
    stoppable(second.signal, request.runtime, (signal) => sendFile(path, request.place, { ...second, signal }));
  return throughFile({ ...request, run: first }, [], (path) => send(path).then(end));
}

function toAddress(request: WriteRequest): Delivery {
  const { method, runtime, place, given, run } = request;
  const address = addressOf(place as string | URL);
  if (address instanceof URL)
    throw new PintailError(
      "UNSUPPORTED",
      `${method} cannot write to "${redacted(address)}". Pass an s3: address, a path or a stream.`,
    );
  const options = storageOptionsFor(given.storageOptions, ["s3"]);
  const { first, second, end } = inHalves(run);
  const destination = destinationOf(`s3://${address.bucket}/${address.key}`, given, first);
  return async (outputFor) => {
    const output = await outputFor(destination);
    for (const session of sessionsOf(output.table)) session.checkAddress(address);
    const [{ openS3 }, { writeToS3 }] = await Promise.all([import("../remote/s3.js"), import("../remote/s3-write.js")]);
    const s3 = await openS3(options, runtime);
    await withCopies(request, redacted(address), (copies) => {
      copies.onDrop(s3.rest);
      return writeToS3({ ...address, s3, output, destination, copies, run: second });
    });
    end();
  };
}

/** Checks a writer's target, and gives the function that fills it. Every format's output goes through here. */
export function openTarget(request: WriteRequest, codec: Codec): Delivery {
  const { place, given } = request;
  if (schemeOf(place)) return toAddress(request);
  storageOptionsFor(given.storageOptions, []);
  return place === undefined ? toMemory(request, codec) : isSink(place) ? toStream(request) : toLocalPath(request);
}
