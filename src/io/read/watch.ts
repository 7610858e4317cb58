import { stat } from "node:fs/promises";
import type { RunOptions } from "../../engine/engine.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { PintailError } from "../../errors.js";
import { withOwner } from "../../options/owner.js";
import { dtypeKey } from "../../plan/dtype.js";
import { baseOf, type Scan } from "../../plan/relation.js";
import type { Confirm, TableSource } from "../../plan/source.js";
import type { Table } from "../../plan/table.js";
import { plan, toSql } from "../../sql/compile.js";
import { tableQuery } from "../../verbs/queries.js";
import { badFile, fileError, showPath, warn } from "../file-errors.js";
import { type FileStage, fileStageOf } from "./stage.js";
import type { Origin } from "./table.js";

// Handles files that change after they were read. A frame's columns and dtypes are fixed, so each query first checks the frame's
// files. If one has changed, they are all listed and read again. The query then sees all of the new rows, or fails.

interface Stamp {
  /** Changes when another file takes this one's name. */
  readonly identity: string;
  readonly size: number;
  readonly written: number;
  /** Also changes with the file's links and permissions, but no program can set it back. */
  readonly touched: number;
}

/** Null for a file that is gone. */
function stamps(paths: readonly string[]): Promise<(Stamp | null)[]> {
  const stamp = (path: string): Promise<Stamp | null> =>
    stat(path).then(
      ({ ino, birthtimeMs, size, mtimeMs, ctimeMs }) => ({
        identity: `${ino} ${birthtimeMs}`,
        size,
        written: mtimeMs,
        touched: ctimeMs,
      }),
      (error) => (["ENOENT", "ENOTDIR"].includes(error.code) ? null : Promise.reject(fileError(error, path, "read"))),
    );
  return Promise.all(paths.map(stamp));
}

/** The identity, size and times of some files, taken just before a read. */
export interface FileSnapshot {
  readonly origin: Origin;
  readonly stamps: readonly (Stamp | null)[];
}

export const snapshotFiles = async (origin: Origin): Promise<FileSnapshot> => ({ origin, stamps: await stamps(origin.paths) });

interface Change {
  /** The first file that differs. */
  readonly path: string;
  /** Some file was written to, and not only removed or replaced. */
  readonly edited: boolean;
  /** False if the files may only have gained links, as they do when their folder is appended to. */
  readonly isCertain: boolean;
  readonly allGone: boolean;
  /** The same files as they are now. */
  readonly seen: FileSnapshot;
}

async function changeSince(before: FileSnapshot): Promise<Change | null> {
  const seen = await snapshotFiles(before.origin);
  const differs = (i: number, ...parts: (keyof Stamp)[]): boolean =>
    parts.some((part) => seen.stamps[i]?.[part] !== before.stamps[i]?.[part]);
  const { paths } = before.origin;
  const path = paths.find((_, i) => differs(i, "identity", "size", "written", "touched"));
  if (path === undefined) return null;
  return {
    path,
    edited: paths.some((_, i) => !differs(i, "identity") && differs(i, "size", "written", "touched")),
    isCertain: paths.some((_, i) => differs(i, "identity", "size", "written")),
    allGone: seen.stamps.every((stamp) => !stamp),
    seen,
  };
}

/**
 * Throws if the files changed during a query, which may then have seen some old rows and some new. Two changes are harmless:
 * lines appended to text that `mayGrow`, and the replacement of a lone file, whose old version stays open to its reader.
 */
async function confirmWhole({ origin: { paths }, stamps: before }: FileSnapshot, mayGrow: boolean): Promise<void> {
  const after = await stamps(paths);
  const torn = paths.find((_, i) => {
    const [old, now] = [before[i], after[i]];
    if (!old || !now || old.identity !== now.identity) return paths.length > 1;
    return now.size === old.size ? now.written !== old.written : !mayGrow || now.size < old.size;
  });
  if (torn !== undefined) throw badFile(torn, "changed while a query was reading it. Run the query again.");
}

type Read<T> = (origin: Origin, run: RunOptions) => Promise<T>;

/** Errors that are not the files' fault, and so are thrown as they are. */
const PASSED_ON = ["ABORTED", "SESSION_CLOSED", "ACCESS_DENIED", "OUT_OF_MEMORY", "OUT_OF_DISK"];

/** Reads the files again, from a new listing if one has certainly changed. Null if they cannot be read. */
function readAgain<T>(
  { seen: { origin }, isCertain }: Change,
  read: Read<T>,
  { signal }: RunOptions,
): Promise<{ seen: FileSnapshot; result: T } | null> {
  return withOwner(origin.runtime, async () => {
    const listed = isCertain ? await origin.listAgain?.() : undefined;
    const seen = await snapshotFiles({ ...origin, ...listed, name: origin.name, verify: undefined });
    return { seen, result: await read(seen.origin, { signal }) };
  }).catch((error) => (error instanceof PintailError && !PASSED_ON.includes(error.code) ? null : Promise.reject(error)));
}

function outdated({ path, allGone }: Change): PintailError {
  if (allGone) return new PintailError("FILE_NOT_FOUND", `${showPath(path)} has been removed since it was read.`);
  return badFile(path, "has changed since it was read, and no longer fits this frame. Read it again.");
}

/**
 * Reads files whose names stay in the plan, such as Parquet. If they change later, reads them again, and fails unless the names
 * are the same and the new result `fits` the first.
 */
export async function readVerified<T>(
  origin: Origin,
  run: RunOptions,
  read: Read<T>,
  fits: (old: T, now: T) => boolean,
): Promise<T> {
  let seen = await snapshotFiles(origin);
  const first = await read(origin, run);
  origin.verify = async (options) => {
    const change = await changeSince(seen);
    if (change) {
      const again = await readAgain(change, read, options);
      const hasSameNames = again?.seen.origin.paths.join("\0") === origin.paths.join("\0");
      if (!again || !hasSameNames || !fits(first, again.result)) throw outdated(change);
      seen = again.seen;
    }
    const checked = seen;
    return () => confirmWhole(checked, false);
  };
  return first;
}

const ANY_FILES: TableSource = { kind: "table", name: "files", owner: null, path: ["files"], orderColumn: null, dense: true };

/** A text that is equal for two tables if they compute their columns in the same way from the same columns of a scan. */
function signature(table: Table): string {
  const scan = baseOf(table.rows) as Scan;
  const query = tableQuery(table, table.uniqueIndex ? table.columns : [...table.index, ...table.columns]);
  const { dialect } = runtimeOf(query);
  const { text } = toSql(plan(query, dialect), dialect, new Map([[scan.source, ANY_FILES]]));
  const scanned = scan.columns.filter((column) => !fileStageOf(table)?.source.computed?.has(column));
  return JSON.stringify([text, scanned.map(({ name, dtype }) => [name, dtypeKey(dtype)])]);
}

/**
 * Keeps a table of text files or sheets up to date: when the files change, its queries scan what `read` then gives, provided
 * that the columns are the same. `first` is the snapshot from before the table was read.
 */
export function followFiles(table: Table, first: FileSnapshot, read: Read<Table>): Table {
  const stage = fileStageOf(table);
  if (!stage) return table;
  let [seen, latest]: [FileSnapshot, FileStage] = [first, stage];
  const readsInPlace = (): boolean => {
    const own = new Set(seen.origin.paths);
    return latest.source.paths.some((path) => own.has(path));
  };
  const confirmer = (checked: FileSnapshot): Confirm | undefined =>
    readsInPlace() ? () => confirmWhole(checked, true) : undefined;
  stage.confirm = confirmer(first);
  stage.latest = async (options) => {
    const change = await changeSince(seen);
    if (!change) return latest;
    const again = await readAgain(change, read, options);
    const fresh = again && fileStageOf(again.result);
    if (again && fresh && signature(again.result) === signature(table)) {
      const superseded = latest;
      [seen, latest] = [again.seen, fresh];
      fresh.confirm = confirmer(seen);
      await superseded.free();
      return latest;
    }
    await fresh?.free();
    // A program may read an upload and delete it, or write one sheet over the workbook whose other sheets it still needs.
    if (change.edited || readsInPlace()) throw outdated(change);
    if (!change.allGone)
      warn(`${showPath(change.path)} was replaced and no longer fits this frame, which keeps the rows that it read.`);
    seen = change.seen;
    return latest;
  };
  return table;
}

/** Reads text files. If they change later, reads them again, and fails unless the columns are the same. */
export async function readWatched(origin: Origin, run: RunOptions, read: Read<Table>): Promise<Table> {
  const seen = await snapshotFiles(origin);
  return followFiles(await read(origin, run), seen, read);
}
