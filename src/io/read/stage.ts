import type { RunOptions, StoredTable } from "../../engine/engine.js";
import { dropWith } from "../../engine/session/runtime.js";
import type { Placement, Stage, StageRequest } from "../../engine/stages/stage.js";
import { baseOf, type Query, type Scan } from "../../plan/relation.js";
import type { Confirm, FileSource } from "../../plan/source.js";
import type { Table } from "../../plan/table.js";
import { plan } from "../../sql/compile.js";
import { lower } from "../../sql/lower.js";

/** Parsed rows in a table of the engine. */
export interface ParsedRows {
  readonly table: StoredTable;
  /** The scan's columns that it holds. */
  readonly names: ReadonlySet<string>;
  /** About how much memory it takes. */
  readonly bytes: number;
}

// The garbage collector cannot see the engine's memory, so a buffer that is never written to stands for the rows. One of this
// size starts a collection by itself.
const MOST_BALLAST = 2 ** 27;

/**
 * Decides what a query reads for a scan of text files: the table that was stored when they were parsed, or else the files as
 * they now are.
 */
export class FileStage implements Stage {
  readonly inputs: readonly Query[] = [];
  readonly #scan: () => Scan;
  #parsed: (ParsedRows & { readonly ballast: Buffer }) | null = null;
  #placedLast: FileStage | undefined;
  #readers = 0;
  #dropWhenIdle: StoredTable | null = null;
  /** The stage of the newest read of the same files, which `followFiles` in `watch.ts` keeps up to date. */
  latest: (options: RunOptions) => Promise<FileStage> = async () => this;
  /** Checks, after a query that scanned the user's own files, that they did not change while it ran. */
  confirm: Confirm | undefined;

  /** `scan` is a function because the scan's source holds this stage. */
  constructor(scan: () => Scan) {
    this.#scan = scan;
  }

  get source(): FileSource {
    return this.#scan().source as FileSource;
  }

  /** Holds the rows until `free`, or until no frame uses this stage. */
  keep(parsed: ParsedRows): void {
    this.#parsed = { ...parsed, ballast: Buffer.allocUnsafeSlow(Math.min(Math.round(parsed.bytes), MOST_BALLAST)) };
    dropWith(this, parsed.table);
  }

  /** From now on each query parses the files. */
  async free(): Promise<void> {
    const table = this.#parsed?.table;
    this.#parsed = null;
    if (this.#readers) this.#dropWhenIdle ??= table ?? null;
    else await table?.drop();
  }

  /** Frees the kept rows, also if they are those of a later read. */
  async release(): Promise<void> {
    await Promise.all([this.free(), this.#placedLast?.free()]);
  }

  async place({ runtime, options, columns }: StageRequest): Promise<Placement> {
    const current = await this.latest(options);
    this.#placedLast = current;
    const parsed = current.#parsed;
    if (parsed && columns.every(({ name }) => parsed.names.has(name))) {
      current.#readers++;
      return {
        source: parsed.table.source,
        release: async () => void (--current.#readers === 0 && (await current.#dropWhenIdle?.drop())),
      };
    }
    // Holding the stage keeps a temporary copy until the query ends.
    const release = async (): Promise<void> => void current;
    if (!columns.some((column) => this.source.computed?.has(column)))
      return { source: current.source, release, confirm: current.confirm };
    const { dialect } = await runtime.engine();
    const outputs = columns.map((expr) => ({ name: expr.name, expr }));
    const node = lower(
      plan({ rows: this.#scan(), order: [], outputs }, dialect),
      dialect,
      new Map([[this.source, current.source]]),
    );
    return { source: { kind: "query", node }, release, confirm: current.confirm };
  }
}

/** The stage of the text files that a table reads directly, if it does. */
export function fileStageOf({ rows }: Pick<Table, "rows">): FileStage | undefined {
  const base = baseOf(rows);
  const stage = base.kind === "scan" && base.source.kind === "file" ? base.source.stage : undefined;
  return stage instanceof FileStage ? stage : undefined;
}
