import { type ErrorCode, PintailError } from "../../../errors.js";
import { DATETIME, INT64 } from "../../../plan/dtype.js";
import type { TableSource } from "../../../plan/source.js";
import type { Table } from "../../../plan/table.js";
import { deltaHistory, placeColumns } from "../../../sql/spark/files.js";
import { notOnSpark } from "../../../sql/spark/refusal.js";
import { inCommitOrder } from "./paths.js";
import { labelledTable } from "./read-columnar.js";
import type { ReadScope } from "./read-scope.js";

// A long history is slow to read. The files of earlier commits count as those of one.
const MOST_COMMITS = 1000;

const REFUSALS: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [
    /\[DELTA_(METADATA_MISMATCH|FAILED_TO_MERGE_FIELDS)/,
    "INVALID_ARGUMENT",
    "Rows that are appended need the Delta table's columns, dtypes and partitionCols.",
  ],
  [/\[DELTA_INVALID_CHARACTERS_IN_COLUMN_NAME/, "INVALID_ARGUMENT", "Delta Lake refuses a column's name. Rename it."],
  [/\[DELTA_(VERSION_NOT_FOUND|TIMESTAMP_)|Cannot time travel/, "INVALID_ARGUMENT", "The Delta table has no such version."],
  [
    /\[DELTA_FEATURES_REQUIRE_MANUAL_ENABLEMENT.*timestampNtz/,
    "UNSUPPORTED",
    "This Delta table was made without datetimes. Write to a new path, or set its property delta.feature.timestampNtz to supported.",
  ],
  [/\[DELTA_(MISSING_(DELTA_TABLE|TRANSACTION_LOG)|TABLE_NOT_FOUND)/, "BAD_FILE", "The folder is not a Delta table."],
];

/** A failure to read or write a Delta table, in the user's terms. */
export function deltaError(error: unknown): unknown {
  if (!(error instanceof PintailError)) return error;
  const { cause } = error;
  if (/DATA_SOURCE_NOT_FOUND/.test(String(cause))) {
    const message = "Delta Lake is not installed on this Spark cluster. Add its package and extension there, or use Parquet.";
    return new PintailError("UNSUPPORTED", message, { cause });
  }
  const [, code, summary] = (error.code === "ENGINE_ERROR" && REFUSALS.find(([pattern]) => pattern.test(error.message))) || [];
  // The later lines advise settings that a frame's user cannot reach.
  const detail = error.message.split("\n")[0].replace(/^.*?\. (\[[\w.]+\] )?/, "");
  return code ? new PintailError(code, `${summary} ${detail}`, { cause }) : error;
}

export interface DeltaVersion {
  readonly version?: number;
  readonly timestamp?: string;
}

/** One version of a Delta table, so that later commits do not change the frame. */
export async function deltaTable(scope: ReadScope, { version, timestamp }: DeltaVersion): Promise<Table> {
  const paths = scope.inputs;
  if (paths.length > 1) throw notOnSpark("Reading several Delta tables at once", "Read each, and use concat.");
  const open = (options: Record<string, string>): Promise<TableSource> =>
    scope.open({ format: "delta", paths, options }, placeColumns("delta")).catch((error) => Promise.reject(deltaError(error)));
  const isLatest = version === undefined && timestamp === undefined;
  // Opening comes first, since it gives the clearer errors.
  const asked = await open(
    isLatest ? {} : timestamp === undefined ? { versionAsOf: String(version) } : { timestampAsOf: timestamp },
  );
  const history = await scope.rows<[bigint, bigint]>(deltaHistory(paths[0], MOST_COMMITS), [INT64, DATETIME]);
  const view = isLatest ? await open({ versionAsOf: String(history[0][0]) }) : asked;
  const commits = history.map(([, micros]) => Number(micros / 1000n));
  const { source } = await scope.number(view, (times) => inCommitOrder(times, commits));
  return labelledTable(scope, source, await scope.columnsOf(view));
}
