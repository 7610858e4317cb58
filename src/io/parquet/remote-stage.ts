import type { RunOptions } from "../../engine/engine.js";
import { unlessAborted } from "../../engine/interrupt/abort.js";
import { shownName } from "../../engine/session/stand-ins.js";
import type { Placement, Stage, StageRequest } from "../../engine/stages/stage.js";
import { selectsOf } from "../../optimize/blocks.js";
import { contains } from "../../optimize/draft.js";
import type { Select } from "../../optimize/select.js";
import type { Query, Scan } from "../../plan/relation.js";
import type { FileSource } from "../../plan/source.js";
import type { FilePieces } from "../../sql/duckdb/read.js";
import { isVirtual } from "../../sql/positions.js";
import { mapConcurrently } from "../remote/requests.js";
import { TransferProgress } from "../storage/progress.js";
import { type BoundsOf, FILE_SHIFT, mayHold, UNBOUNDED } from "./bounds.js";
import type { Piece } from "./pieces.js";
import type { PieceFilling, RemoteParquet } from "./remote-file.js";

/** A piece of one of a scan's files. A file that is here whole is one piece, with no `remote`. */
interface Part {
  readonly path: string;
  readonly remote: RemoteParquet | undefined;
  readonly piece: Piece;
  /** Those of its first row, in the scan. */
  readonly position: bigint;
  readonly rowNumber: bigint;
}

const NO_ROWS: Piece = { groups: [], firstRow: 0, rows: 0 };

function partsOf({ paths, rowCounts }: FileSource, remotes: ReadonlyMap<string, RemoteParquet>): Part[] {
  let before = 0;
  return paths.flatMap((path, file) => {
    const [remote, rows, first] = [remotes.get(path), rowCounts?.[file] ?? 0, before];
    before += rows;
    return (remote?.pieces ?? [{ ...NO_ROWS, rows }]).map((piece) => ({
      path,
      remote,
      piece,
      position: (BigInt(file) << FILE_SHIFT) + BigInt(piece.firstRow),
      rowNumber: BigInt(first + piece.firstRow),
    }));
  });
}

/** The parts that a block's LIMIT can reach, if it takes the scan's first or last rows as they are. */
function withinLimit(parts: readonly Part[], { limit, where, groupBy, orderBy, outputs }: Select, scan: Scan): readonly Part[] {
  const isInScanOrder = orderBy.every(({ expr }) => expr.kind === "column" && isVirtual(scan, expr));
  const exprs = outputs.map(({ expr }) => expr);
  if (!limit || limit.count === null || where.length || groupBy || !isInScanOrder || contains(exprs, "window")) return parts;
  let wanted = limit.offset + limit.count;
  return (orderBy[0]?.descending ? parts.toReversed() : parts).filter(({ piece }) => {
    wanted -= piece.rows;
    return wanted + piece.rows > 0;
  });
}

/** Before each query on remote Parquet files, fetches the columns that it reads, of the row groups that it can need. */
class FetchStage implements Stage {
  readonly inputs: readonly Query[] = [];
  readonly #local: FileSource;
  readonly #names: readonly string[];
  readonly #parts: readonly Part[];
  readonly #nothing: Part;
  readonly #skipsRows: boolean;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(local: FileSource, { remotes, names, skipsRows }: RemoteScan) {
    this.#local = local;
    this.#names = names;
    this.#skipsRows = skipsRows;
    this.#parts = partsOf(local, remotes);
    // The engine needs a file to read, even if no row can pass.
    const [path] = local.paths;
    this.#nothing = { path, remote: remotes.get(path), piece: NO_ROWS, position: 0n, rowNumber: 0n };
  }

  #boundsIn({ remote, piece, position, rowNumber }: Part, scan: Scan): BoundsOf {
    return (column) => {
      const first = column === scan.position ? position : rowNumber;
      if (isVirtual(scan, column)) return { range: [first, first + BigInt(piece.rows - 1)], mayBeNull: false };
      return remote && scan.columns.includes(column)
        ? remote.bounds(piece, this.#names.indexOf(column.name), column.dtype)
        : UNBOUNDED;
    };
  }

  /** The statement may scan the files several times, and all of its scans read the same parts. */
  #needed({ statement }: StageRequest): readonly Part[] {
    if (!this.#skipsRows) return this.#parts;
    const selects = [...selectsOf(statement)];
    const needed = new Set<Part>();
    for (const use of statement.scans) {
      if ((use.scan.source as FileSource).stage !== this) continue;
      const readers = selects.filter(({ from }) => from === use);
      if (readers.length !== 1) return this.#parts;
      for (const part of withinLimit(this.#parts, readers[0], use.scan))
        if (readers[0].where.every((condition) => mayHold(condition, this.#boundsIn(part, use.scan)))) needed.add(part);
    }
    return this.#parts.filter((part) => needed.has(part));
  }

  async #fetch(parts: readonly Part[], columns: readonly number[], run: RunOptions): Promise<string[]> {
    const fillings: PieceFilling[] = [];
    for (const { path, remote, piece } of parts)
      fillings.push((await remote?.fill(piece, columns)) ?? { path, requests: [], done() {} });
    const jobs = fillings.flatMap((filling) => filling.requests.map((request) => ({ filling, request })));
    const pending = new Map(fillings.map((filling) => [filling, filling.requests.length]));
    const progress = new TransferProgress(run, jobs.length);
    await mapConcurrently(jobs, run.signal, async ({ filling, request }, signal) => {
      await request(signal);
      progress.update(request, 1, 1);
      const left = (pending.get(filling) as number) - 1;
      pending.set(filling, left);
      if (!left) filling.done();
    });
    return fillings.map(({ path }) => path);
  }

  async place(request: StageRequest): Promise<Placement> {
    const needed = this.#needed(request);
    const parts = needed.length ? needed : [this.#nothing];
    const columns = request.columns.map(({ name }) => this.#names.indexOf(name));
    // Queries take turns, so that each finds what the one before it has fetched.
    const fetching = this.#turn.then(() => this.#fetch(parts, columns, request.options));
    this.#turn = fetching.catch(() => {});
    const paths = await unlessAborted(fetching, request.options.signal);
    const starts = parts.map(({ position, rowNumber }) => ({ position, rowNumber }));
    const source: FilePieces = { ...this.#local, paths, starts };
    // Holding the stage keeps the local files until the query ends.
    return { source, release: async () => void this };
  }
}

export interface RemoteScan {
  /** By the paths of their footers. Any other path is a whole copy. */
  readonly remotes: ReadonlyMap<string, RemoteParquet>;
  /** The engine's names for the files' columns, in order. */
  readonly names: readonly string[];
  /** False if rows are numbered by counting them, so that none may be left out. */
  readonly skipsRows: boolean;
}

/** The source for a plan. It names the addresses, so that SQL which is run without its stage can read no incomplete file. */
export function fetchedOnDemand(local: FileSource, scan: RemoteScan): FileSource {
  return { ...local, paths: local.paths.map(shownName), stage: new FetchStage(local, scan) };
}
