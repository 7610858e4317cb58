import { createHash } from "node:crypto";
import type { RunOptions } from "../../engine/engine.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { quote } from "../../errors.js";
import { asBuffer } from "../../plan/bytes.js";
import { listsTooDeep, MOST_LIST_NESTING, MOST_NESTING, nestedTooDeep } from "../../plan/nesting.js";
import { badFile, showPath } from "../file-errors.js";
import { levelFields } from "../interchange/layout.js";
import { type ColumnHint, readMetadata, type Stored } from "../interchange/metadata.js";
import { arrowHints } from "./arrow-schema.js";
import type { NestedFacts } from "./nested.js";
import { type ColumnMetaData, type FileMetaData, notParquet, parseThrift, readingRanges, type SchemaElement } from "./thrift.js";
import { whyTypeUnreadable, whyUnreadable } from "./unreadable.js";

const FILES_AT_ONCE = 16;
const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const [FLOAT, DOUBLE] = [4, 5];

/** Where a dictionary page lies. */
export interface Page {
  readonly codec: number;
  readonly start: number;
  readonly end: number;
}

export interface FooterColumn {
  /** The name by which files' columns are matched, and `stored` knows it: for any but an index level, its label. */
  readonly name: string;
  /** The footer proves that it has no null. */
  readonly complete: boolean;
  /** The footer proves that it is a float with no NaN or infinity. */
  readonly finite: boolean;
  /** Its type is Parquet's null, which says nothing of the dtype. */
  readonly untyped: boolean;
  readonly nested: NestedFacts;
  /** Why the engine cannot read its values, if it cannot. */
  readonly unreadable: string | undefined;
  /** Only for a column that was written from a category. */
  readonly dictionaries: readonly Page[];
}

export interface Footer {
  readonly path: string;
  readonly rows: number;
  /** Equal for files with equal schemas. */
  readonly schema: string;
  readonly columns: readonly FooterColumn[];
  readonly stored: Stored;
}

const textOf = (bytes: Uint8Array | undefined): string => (bytes ? asBuffer(bytes).toString() : "");

/** Most writers skip NaN when they find a chunk's bounds. DuckDB leaves the bounds out instead, so its bounds cover every value. */
function boundsCoverNan(writer: string): boolean {
  const [, major, minor] = /^DuckDB version v(\d+)\.(\d+)/.exec(writer) ?? [];
  return Number(major) === 1 && Number(minor) >= 5;
}

function hasFiniteBounds(chunk: ColumnMetaData | undefined): boolean {
  if (!chunk?.field_12 || (chunk.field_1 !== FLOAT && chunk.field_1 !== DOUBLE)) return false;
  const { field_3: nulls, field_5: largest, field_6: smallest } = chunk.field_12;
  const finite = (bound: Uint8Array | undefined): boolean =>
    !!bound && Number.isFinite(chunk.field_1 === FLOAT ? asBuffer(bound).readFloatLE() : asBuffer(bound).readDoubleLE());
  return nulls === chunk.field_5 || (finite(largest) && finite(smallest));
}

interface Subtree extends NestedFacts {
  /** The position of the node after it. */
  readonly end: number;
}

/** Walks the schema of the column whose first node is at `start`. */
function subtreeAt(path: string, nodes: readonly SchemaElement[], start: number): Subtree {
  const [groups, untyped]: [string[][], boolean[]] = [[], []];
  let at = start;
  const column = (): string => `Column ${quote(textOf(nodes[start].field_4))} of ${showPath(path)}`;
  const visit = (depth: number, lists: number): string => {
    if (lists > MOST_LIST_NESTING) throw listsTooDeep(column(), "for Parquet");
    // A list takes two levels here.
    if (depth - lists > MOST_NESTING) throw nestedTooDeep(column());
    const { field_3: repetition, field_4: name, field_5: children = 0, field_10: logical } = nodes[at++];
    const names: string[] = [];
    if (children) groups.push(names);
    else untyped.push(logical?.field_11 !== undefined);
    while (names.length < children) names.push(visit(depth + 1, lists + Number(repetition === REPEATED)));
    return textOf(name);
  };
  visit(0, 0);
  const clashes = groups.filter(
    (names) => names.includes("") || new Set(names.map((name) => name.toLowerCase())).size < new Set(names).size,
  );
  return { clashes, untyped, end: at };
}

function columnsOf(
  path: string,
  { field_2: nodes, field_4: groups = [], field_6: writer }: FileMetaData,
  { hints }: Stored,
): FooterColumn[] {
  const trustsBounds = boundsCoverNan(textOf(writer));
  const columns: FooterColumn[] = [];
  for (let at = 1, leaf = 0; at < nodes.length; ) {
    const { field_3: repetition, field_4: spelling, field_5: children, field_10: logical } = nodes[at];
    const [name, chunks] = [textOf(spelling), children ? [] : groups.map((group) => group.field_1[leaf].field_3)];
    const hasNoNull = !children && repetition === OPTIONAL && chunks.every((chunk) => chunk?.field_12?.field_3 === 0n);
    const dictionaries = (hints.get(name)?.category ? chunks : []).flatMap((chunk) =>
      chunk?.field_11 && chunk.field_9 > chunk.field_11
        ? [{ codec: chunk.field_4, start: Number(chunk.field_11), end: Number(chunk.field_9) }]
        : [],
    );
    const { end, ...nested } = subtreeAt(path, nodes, at);
    const leaves = groups.flatMap((group) => group.field_1.slice(leaf, leaf + nested.untyped.length));
    columns.push({
      name,
      nested,
      unreadable: [...nodes.slice(at, end).map(whyTypeUnreadable), ...leaves.map(whyUnreadable)].find(Boolean),
      complete: hasNoNull || repetition === REQUIRED,
      finite: trustsBounds && !children && chunks.every(hasFiniteBounds),
      untyped: logical?.field_11 !== undefined,
      dictionaries,
    });
    [at, leaf] = [end, leaf + nested.untyped.length];
  }
  return columns;
}

function storedIn({ field_5: pairs = [], field_6: writer }: FileMetaData): Stored {
  const facts = new Map(pairs.map((pair) => [textOf(pair.field_1), textOf(pair.field_2)]));
  // Tools that change a file's rows may copy its metadata, so pintail's own counts only from its own writer.
  const own = textOf(writer).startsWith("DuckDB") ? facts.get("pintail") : undefined;
  const stored = readMetadata(facts.get("pandas"), own);
  const hints = new Map<string, ColumnHint>(stored.hints);
  for (const [name, hint] of arrowHints(facts.get("ARROW:schema")))
    hints.set(name, { ...hint, category: hint.category && { ...hint.category, count: stored.hints.get(name)?.category?.count } });
  return { ...stored, hints };
}

/** One label may be spelt differently in two files, as when only one has `X` beside `x`. */
function underLabels(columns: readonly FooterColumn[], stored: Stored): Pick<Footer, "columns" | "stored"> {
  const names = new Map(columns.map(({ name }) => [name, stored.labels.get(name) ?? name]));
  for (const { field } of stored.levels) names.delete(field);
  const levels = levelFields(
    stored.levels.map(({ label }) => label),
    [...names.values()],
  );
  for (const [i, { field }] of stored.levels.entries()) names.set(field, levels[i].field);
  const renamed = <T>(byField: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...byField].map(([field, value]) => [names.get(field) ?? field, value]));
  return {
    columns: columns.map((column) => ({ ...column, name: names.get(column.name) as string })),
    stored: { ...stored, levels, labels: new Map(), hints: renamed(stored.hints), dtypes: renamed(stored.dtypes) },
  };
}

async function parseFooter(path: string, bytes: Buffer): Promise<Footer> {
  const [metadata] = await parseThrift<FileMetaData>(bytes);
  const stored = storedIn(metadata);
  const shapes = metadata.field_2.slice(1).map((node) => ({ ...node, field_4: textOf(node.field_4) }));
  return {
    path,
    rows: (metadata.field_4 ?? []).reduce((sum, group) => sum + Number(group.field_3), 0),
    schema: JSON.stringify(shapes),
    ...underLabels(columnsOf(path, metadata, stored), stored),
  };
}

// A server opens the same files again and again, and parsing a footer costs far more than reading it.
const MOST_REMEMBERED = 64;
const remembered = new Map<string, Footer>();

/** A file ends with its footer, the footer's size and four letters. Equal bytes at one path may give the same object. */
function readFooter(path: string): Promise<Footer> {
  return readingRanges(path, async (read, size) => {
    const tail = await read(size - 8, size);
    const magic = tail.toString("latin1", 4);
    if (magic !== "PAR1") throw magic === "PARE" ? badFile(path, "is encrypted.") : notParquet(path);
    const bytes = await read(size - 8 - tail.readUInt32LE(), size - 8);
    const key = createHash("sha256").update(bytes).digest("hex") + path;
    const footer = remembered.get(key) ?? (await parseFooter(path, bytes));
    remembered.delete(key);
    remembered.set(key, footer);
    if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value as string);
    return footer;
  });
}

export async function readFooters(paths: readonly string[], { signal }: RunOptions): Promise<Footer[]> {
  const footers: Footer[] = [];
  for (let start = 0; start < paths.length; start += FILES_AT_ONCE) {
    throwIfAborted(signal);
    footers.push(...(await Promise.all(paths.slice(start, start + FILES_AT_ONCE).map(readFooter))));
  }
  return footers;
}
