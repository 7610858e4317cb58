import { RAISED } from "../../plan/build.js";
import { alias, caseNode, fragment, identifier, joined, raw, type SqlNode, stringNode } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { spark } from "./dialect.js";
import { csvFieldName } from "./read.js";
import { ROW_COLUMN } from "./statements.js";

// The statements behind the readers and writers on a cluster. Spark reads a file in splits, and packs those into
// partitions by size, so a row's number is its split's offset plus its place in the split.

const printed = (node: SqlNode): Sql => print(node, spark);
const whole = (value: number | bigint): SqlNode => raw(`${value}L`);

/** The start of the name of each column that is pintail's own. */
export const OWN_PREFIX = "__pt_";
export const LINE_SCHEMA = "__pt_line string";
export const BAD_LINE = "__pt_bad";

/** The columns that say where each row is. Only Parquet numbers its own rows, which lets filters go into the scan. */
export function placeColumns(format: string): string[] {
  const own = format === "parquet";
  return [
    "_metadata.file_path as __pt_file",
    "unix_millis(_metadata.file_modification_time) as __pt_time",
    // Always 0 for Parquet. Spark would fold a plain 0 out of the join's keys, and could then no longer drop the join.
    `${own ? "least(_metadata.file_block_start, 0L)" : "_metadata.file_block_start"} as __pt_block`,
    `${own ? "_metadata.row_index" : "monotonically_increasing_id()"} as __pt_place`,
  ];
}

export const selectFromView = (view: string): Sql => printed(fragment`select * from ${identifier(view)}`);

/** A run of one file's rows that one task reads. `first` is the place of its first row. */
export interface FileSplit {
  readonly file: string;
  readonly block: bigint;
  readonly first: bigint;
  readonly count: bigint;
  readonly offset: bigint;
}

/** Each split's file, block, first place, count and time of change. */
export function countSplits(view: string): Sql {
  return printed(
    fragment`select __pt_file, __pt_block, min(__pt_place), count(*), max(__pt_time) from ${identifier(view)} group by 1, 2`,
  );
}

const CHANGED = fragment`raise_error(${stringNode(
  `${RAISED.open}BAD_FILE:The files have changed since this frame was read. Read them again.${RAISED.close}`,
)})`;

/** Numbers the rows of one Parquet file, which needs no counts. */
export function numberOneFile(view: string): Sql {
  return printed(fragment`select *, __pt_place as ${identifier(ROW_COLUMN)} from ${identifier(view)}`);
}

/** Numbers the rows from a few splits, which are written into the statement. */
export function numberInline(view: string, splits: readonly FileSplit[]): Sql {
  const branches = splits.map(({ file, block, first, count, offset }): [SqlNode, SqlNode] => [
    fragment`__pt_place between ${whole(first)} and ${whole(first + count - 1n)} and __pt_block = ${whole(block)} and __pt_file = ${stringNode(file)}`,
    fragment`__pt_place + ${whole(offset - first)}`,
  ]);
  const number = branches.length ? caseNode(branches, CHANGED) : fragment`if(__pt_file is null, 0L, ${CHANGED})`;
  return printed(fragment`select *, ${alias(number, ROW_COLUMN)} from ${identifier(view)}`);
}

/** The same from a table of splits. The grouping shows Spark that the join can go when no number is read. */
export function numberByJoin(view: string, splits: string): Sql {
  return printed(fragment`select /*+ broadcast(s) */ t.*,
  if(t.__pt_place - s.first between 0 and s.count - 1, t.__pt_place - s.first + s.offset, ${CHANGED}) as ${identifier(ROW_COLUMN)}
from ${identifier(view)} as t left join (
  select file, block, max(first) as first, max(count) as count, max(offset) as offset from ${identifier(splits)} group by 1, 2
) as s on t.__pt_file = s.file and t.__pt_block = s.block`);
}

/** The rows from `start` up to `end`, numbered again from 0. */
export function selectRowRange(view: string, start: number, end: number): Sql {
  const row = identifier(ROW_COLUMN);
  return printed(
    fragment`select * except (${row}), ${row} - ${whole(start)} as ${row} from ${identifier(view)} where ${row} >= ${whole(start)} and ${row} < ${whole(end)}`,
  );
}

/** The first lines of a file, as bytes. */
export function firstLines(view: string, file: string, count: number): Sql {
  return printed(
    fragment`select cast(__pt_line as binary) from ${identifier(view)} where __pt_file = ${stringNode(file)} and __pt_block = 0 order by __pt_place limit ${raw(String(count))}`,
  );
}

/** The last lines of a file, as bytes, from the end. */
export function lastLines(view: string, file: string, count: number): Sql {
  return printed(
    fragment`select cast(__pt_line as binary) from ${identifier(view)} where __pt_file = ${stringNode(file)} order by __pt_block desc, __pt_place desc limit ${raw(String(count))}`,
  );
}

/**
 * For each file: its name, its time of change, its first line that is not blank, and whether some line is not UTF-8,
 * ends inside quotes, or has a comment after its start.
 */
export function surveyLines(view: string, quote: string | null, comment: string | null): Sql {
  const open =
    quote === null
      ? raw("false")
      : fragment`(octet_length(__pt_line) - octet_length(replace(__pt_line, ${stringNode(quote)}))) % 2 = 1`;
  const mark = comment === null ? raw("0") : fragment`instr(__pt_line, ${stringNode(comment)})`;
  return printed(fragment`select __pt_file, max(__pt_time),
  min_by(cast(__pt_line as binary), __pt_place) filter (where __pt_block = 0 and trim(__pt_line) <> '' and ${mark} <> 1),
  bool_or(not is_valid_utf8(__pt_line)), bool_or(${open}), bool_or(${mark} > 1)
from ${identifier(view)} group by 1`);
}

/** The schema that reads `width` fields as text. */
export function textFields(width: number): string {
  return Array.from({ length: width }, (_, i) => `${csvFieldName(i)} string`).join(", ");
}

/** Spark calls a short line bad too, which pandas fills with missing values. */
function isTooLong(width: number, options: Readonly<Record<string, string>>): SqlNode {
  const settings = joined(Object.entries(options).flat().map(stringNode));
  return fragment`from_csv(__pt_bad, ${stringNode(textFields(width + 1))}, map(${settings})).${identifier(csvFieldName(width))} is not null`;
}

/** How many lines have too many fields, and the file and text of one. Spark wants some other column read as well. */
export function countLongLines(view: string, width: number, options: Readonly<Record<string, string>>): Sql {
  const long = fragment`filter (where __pt_bad is not null and ${isTooLong(width, options)})`;
  return printed(
    fragment`select count(*) ${long}, min_by(__pt_file, __pt_bad) ${long}, min(__pt_bad) ${long}, count(${identifier(csvFieldName(0))}) from ${identifier(view)}`,
  );
}

/** The last condition is never true: it is the other column that Spark wants read. */
export function withoutLongLines(view: string, width: number, options: Readonly<Record<string, string>>): Sql {
  return printed(
    fragment`select * except (__pt_place), monotonically_increasing_id() as __pt_place from ${identifier(view)} where __pt_bad is null or not ${isTooLong(width, options)} or length(${identifier(csvFieldName(0))}) < 0`,
  );
}

/** The keys of JSON records, in the order in which they first appear. */
export function jsonKeys(view: string, inArrays: boolean): Sql {
  const records = raw(inArrays ? "from_json(__pt_line, 'array<string>')" : "array(__pt_line)");
  return printed(fragment`select key from ${identifier(view)}
  lateral view posexplode(${records}) as item, record lateral view posexplode(json_object_keys(record)) as place, key
group by key order by min(struct(__pt_file, __pt_block, __pt_place, item, place))`);
}

/** The start of each of two early lines, and whether it is a whole object. */
export function jsonOpening(view: string): Sql {
  return printed(fragment`select left(__pt_line, 100), json_object_keys(__pt_line) is not null
from ${identifier(view)} where __pt_block = 0 and trim(__pt_line) <> '' limit 2`);
}

export const listFiles = (view: string): Sql => printed(fragment`select __pt_file from ${identifier(view)}`);

/** The last commits, the latest first. Its first two columns are the version and the time. */
export function deltaHistory(path: string, count: number): Sql {
  return printed(fragment`describe history delta.${identifier(path)} limit ${raw(String(count))}`);
}

/** A numbered view's rows in `count` partitions, in order. */
export function inPartitions(view: string, count: number): Sql {
  const row = identifier(ROW_COLUMN);
  return printed(
    fragment`select * except (${row}) from (select /*+ repartition_by_range(${raw(String(count))}, ${row}) */ * from ${identifier(view)} sort by ${row})`,
  );
}

export function quotedName(path: readonly string[]): string {
  return path.map(spark.identifier).join(".");
}
