import type { FileHandle } from "node:fs/promises";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { quote } from "../../errors.js";
import { MOST_NESTING, nestedTooDeep } from "../../plan/nesting.js";
import { badFile, showPath } from "../file-errors.js";
import { FlatTable } from "./flat-table.js";

// apache-arrow believes every count and length in a file's metadata, and ignores its byte order. They are checked here first.
// Positions of fields are those in Arrow's Schema.fbs, Message.fbs and File.fbs. A `RangeError` means that the file is damaged.

const MAGIC = "ARROW1";
const CONTINUATION = -1;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const [BIG_ENDIAN, LAST_KNOWN_TYPE] = [1, 26];
const READ_AHEAD = 1 << 14;

/** The types that apache-arrow cannot load, even to leave their column out. */
const UNREADABLE_TYPES = new Map([
  [22, "run-end encoded"],
  [25, "list view"],
  [26, "large list view"],
]);

/** Reads ranges of a file, a little ahead, so that small messages in a row cost one read. */
class Ranges {
  readonly size: number;
  readonly #file: FileHandle;
  #start = 0;
  #bytes: Buffer = Buffer.alloc(0);

  constructor(file: FileHandle, size: number) {
    this.#file = file;
    this.size = size;
  }

  async read(start: number, length: number): Promise<Buffer> {
    if (!(start >= 0 && length >= 0 && start + length <= this.size)) throw new RangeError("A part of it is past its end.");
    if (start < this.#start || start + length > this.#start + this.#bytes.length) {
      const wanted = Math.max(length, READ_AHEAD);
      this.#bytes = (await this.#file.read(Buffer.alloc(wanted), 0, wanted, start)).buffer;
      this.#start = start;
    }
    return this.#bytes.subarray(start - this.#start, start - this.#start + length);
  }
}

function checkPairs(owner: FlatTable, position: number): void {
  for (const pair of owner.tables(position)) for (const part of [0, 1]) pair.text(part);
}

/** For each column, how many arrays a record batch has for it. */
function checkSchema(path: string, schema: FlatTable | undefined, size: number): number[] {
  if (!schema) throw new RangeError("It has no schema.");
  if (schema.small(0) === BIG_ENDIAN)
    throw badFile(path, "has big-endian byte order, which cannot be read. Write it again on a little-endian machine.");
  checkPairs(schema, 2);
  // Damaged fields may point at one another.
  let room = size;
  const arraysOf = (field: FlatTable, column: string, depth: number): number => {
    if (--room < 0) throw new RangeError("Its schema has more fields than it has bytes.");
    // A map's entries are a level of their own here.
    if (depth > 2 * MOST_NESTING) throw nestedTooDeep(`Column ${quote(column)} of ${showPath(path)}`);
    const type = field.small(2) ?? 0;
    const name = UNREADABLE_TYPES.get(type) ?? (type > LAST_KNOWN_TYPE ? `number ${type}` : null);
    if (name)
      throw badFile(
        path,
        `has the Arrow type "${name}" in column ${quote(column)}, which cannot be read. Cast the column first.`,
      );
    field.text(0);
    checkPairs(field, 6);
    const below = field.tables(5).reduce((sum, child) => sum + arraysOf(child, column, depth + 1), 0);
    return field.table(4) ? 1 : 1 + below;
  };
  return schema.tables(1).map((field) => arraysOf(field, field.text(0) ?? "", 0));
}

/** `arrays` is as `checkSchema` gives it; a dictionary's batch has only its first column checked against its length. */
function checkBatch(batch: FlatTable | undefined, bodyLength: number, arrays: readonly number[] | null): void {
  if (!batch) throw new RangeError("A batch has no header.");
  const [length, nodes, buffers] = [batch.long(0), batch.structs(1, 2), batch.structs(2, 2)];
  let position = 0;
  for (const count of arrays ?? [nodes.length]) {
    if (nodes[position]?.[0] !== length) throw new RangeError("A column and its batch differ in length.");
    position += count;
  }
  const isSound =
    position === nodes.length &&
    length >= 0 &&
    nodes.every(([rows, nulls]) => rows >= 0 && rows < 2 ** 31 && nulls <= rows) &&
    buffers.every(([offset, size]) => offset >= 0 && size >= 0 && offset + size <= bodyLength) &&
    batch.structs(4, 1).every(([count]) => count >= 0 && count <= buffers.length);
  if (!isSound) throw new RangeError("The sizes in a batch do not add up.");
}

interface Message {
  readonly kind: number | undefined;
  readonly header: FlatTable | undefined;
  readonly bodyLength: number;
  readonly end: number;
}

/** A message follows its length, and since Arrow 0.15 a marker before that. A length of 0 ends a stream, and has no kind. */
async function messageAt(ranges: Ranges, position: number): Promise<Message> {
  const start = position + ((await ranges.read(position, 4)).readInt32LE() === CONTINUATION ? 8 : 4);
  const size = (await ranges.read(start - 4, 4)).readInt32LE();
  if (!size) return { kind: undefined, header: undefined, bodyLength: 0, end: start };
  const message = new FlatTable(await ranges.read(start, size), 0);
  const bodyLength = message.long(3);
  if (bodyLength < 0 || start + size + bodyLength > ranges.size) throw new RangeError("A batch runs past its end.");
  checkPairs(message, 4);
  return { kind: message.small(1) ?? 0, header: message.table(2), bodyLength, end: start + size + bodyLength };
}

function checkMessage({ kind, header, bodyLength }: Message, arrays: readonly number[]): void {
  if (kind === RECORD_BATCH) checkBatch(header, bodyLength, arrays);
  else if (kind === DICTIONARY_BATCH) checkBatch(header?.table(1), bodyLength, null);
  else throw new RangeError("Something other than a batch follows its schema.");
}

async function checkStream(path: string, ranges: Ranges, signal: AbortSignal | undefined): Promise<void> {
  let message = await messageAt(ranges, 0);
  const arrays = checkSchema(path, message.kind === SCHEMA && !message.bodyLength ? message.header : undefined, message.end);
  while (message.end < ranges.size) {
    throwIfAborted(signal);
    message = await messageAt(ranges, message.end);
    if (message.kind === undefined) break;
    checkMessage(message, arrays);
  }
  const rest = await ranges.read(message.end, Math.min(ranges.size - message.end, READ_AHEAD));
  if (rest.some(Boolean)) throw badFile(path, "goes on after the end of its stream. Keep each stream in a file of its own.");
}

async function checkFile(path: string, ranges: Ranges, signal: AbortSignal | undefined): Promise<void> {
  const end = ranges.size - MAGIC.length - 4;
  const tail = await ranges.read(end, 4 + MAGIC.length);
  if (tail.toString("latin1", 4) !== MAGIC) throw new RangeError("It has no footer.");
  const size = tail.readInt32LE();
  const footer = new FlatTable(await ranges.read(end - size, size), 0);
  const arrays = checkSchema(path, footer.table(1), size);
  checkPairs(footer, 4);
  for (const [position, kind] of [
    [2, DICTIONARY_BATCH],
    [3, RECORD_BATCH],
  ]) {
    for (const [offset] of footer.structs(position, 3)) {
      throwIfAborted(signal);
      const message = await messageAt(ranges, offset);
      if (message.kind !== kind) throw new RangeError("Its footer points at something other than a batch.");
      checkMessage(message, arrays);
    }
  }
}

/** Checks the metadata of a file in either of Arrow's formats. It reads none of the values. */
export async function checkFraming(path: string, file: FileHandle, signal: AbortSignal | undefined): Promise<"file" | "stream"> {
  const ranges = new Ranges(file, (await file.stat()).size);
  const head = (await ranges.read(0, MAGIC.length)).toString("latin1");
  if (head.startsWith("FEA1"))
    throw badFile(path, "is a Feather file of version 1. Write it again as version 2, which is pandas' default.");
  await (head === MAGIC ? checkFile : checkStream)(path, ranges, signal);
  return head === MAGIC ? "file" : "stream";
}
