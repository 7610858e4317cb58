import { stat, statfs } from "node:fs/promises";
import type { RunOptions, StoredTable } from "../../engine/engine.js";
import { withPrepared } from "../../engine/execute.js";
import { onAbort } from "../../engine/interrupt/abort.js";
import type { Runtime } from "../../engine/session/runtime.js";
import type { PintailError } from "../../errors.js";
import { and, column, countRows, countWhere, FALSE, isNull, notNull, or } from "../../plan/build.js";
import { BOOL, FLOAT64 } from "../../plan/dtype.js";
import type { ColumnRef, Expr } from "../../plan/expr.js";
import { Namer } from "../../plan/names.js";
import { sortKey } from "../../plan/order.js";
import type { Scan } from "../../plan/relation.js";
import { scanRows } from "../../plan/rows.js";
import type { FileSource } from "../../plan/source.js";
import type { Table } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { storageRoom } from "../../sql/duckdb/text-files.js";
import { fetchAggregates } from "../fetch-aggregates.js";
import { blamesContent } from "../file-errors.js";
import { type FileStage, fileStageOf } from "../read/stage.js";
import { finishTable, stagedScan } from "../read/table.js";
import type { Delimited, Survey } from "./survey.js";
import {
  convertedExprs,
  draftTable,
  hasOnlyPlainKinds,
  type PlannedRead,
  planRead,
  type ReadPlan,
  type Typing,
} from "./typing.js";

// Parsing a large CSV file once, into a table of the engine that the frame's queries then read.

/** A smaller file is parsed for each query in less time than keeping it would take. */
const LEAST_BYTES = 1 << 20;
/** A smaller table is not worth asking the engine how much room it has. */
const SMALL_TABLE = 1 << 24;
const GZIP_RATIO = 4;
/** A table can take about this many times the bytes of its text. */
const TABLE_RATIO = 2;

/** About how large the table would be, or null if it is not to be kept. It must leave half of the memory and the disk to queries. */
async function sizeToKeep(
  { origin: { runtime }, files, labels }: Delimited,
  columns: number,
  run: RunOptions,
): Promise<number | null> {
  const sizes = await Promise.all(
    files.paths.map((path) =>
      stat(path).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  const text = sizes.reduce((sum, size) => sum + size, 0) * (files.gzip ? GZIP_RATIO : 1);
  const engine = await runtime.engine();
  if (text < LEAST_BYTES || !engine.dialect.keepsScanOrder) return null;
  const bytes = (TABLE_RATIO * text * Math.min(columns, labels.length)) / labels.length;
  if (bytes < SMALL_TABLE) return bytes;
  const { vectors } = await engine.fetch(storageRoom(), [FLOAT64, FLOAT64, FLOAT64], { signal: run.signal });
  const [memory, spillLimit, used] = vectors.map((vector) => physicalAt(vector, 0) as number | null);
  const disk = await statfs(runtime.workspace.path).then(
    ({ bavail, bsize }) => bavail * bsize,
    () => 0,
  );
  return (used ?? 0) + bytes <= ((memory ?? Infinity) + Math.min(disk, spillLimit ?? disk)) / 2 ? bytes : null;
}

/** A frame's columns in a table. */
interface Stored {
  readonly table: StoredTable;
  readonly length: number;
  /** For each label, a column of the scan or a computed one. */
  readonly columns: ReadonlyMap<string, ColumnRef>;
  readonly computed: ReadonlyMap<ColumnRef, Expr>;
}

/** Null if there is no room after all, or if `misfit` holds for some row. */
async function store(
  runtime: Runtime,
  scan: Scan,
  exprs: ReadonlyMap<string, Expr>,
  misfit: Expr,
  run: RunOptions,
): Promise<Stored | null> {
  const namer = new Namer([...scan.columns.map(({ name }) => name), "rowid"]);
  const computed = new Map<ColumnRef, Expr>();
  const held = (label: string, expr: Expr): ColumnRef => {
    if (expr.kind === "column") return expr;
    const made = column(namer.take(label), expr.dtype, expr);
    computed.set(made, expr);
    return made;
  };
  const columns = new Map([...exprs].map(([label, expr]) => [label, held(label, expr)]));
  const flag = column(namer.take("misfit"), BOOL);
  const outputs = [...columns.values()].map((one) => ({ name: one.name, expr: computed.get(one) ?? one }));
  const query = { rows: scan, order: [sortKey(scan.position)], outputs: [...outputs, { name: flag.name, expr: misfit }] };
  let table: StoredTable | undefined;
  try {
    table = await withPrepared(query, run, ({ engine, sql }) => engine.storeQuery(sql, run));
    const rows = scanRows({ ...table.source, owner: runtime }, [flag]);
    const [length, misfits] = (await fetchAggregates(rows, [countRows(), countWhere(flag)], { signal: run.signal })).map(Number);
    if (!misfits) return { table, length, columns, computed };
  } catch (error) {
    if (!blamesContent(error) && !["OUT_OF_MEMORY", "OUT_OF_DISK"].includes((error as PintailError).code)) {
      await table?.drop();
      throw error;
    }
  }
  await table?.drop();
  return null;
}

/** Stores each conversion's first reading, which is nearly always the right one, and checks it in the same pass. */
function storeFirstReadings(
  runtime: Runtime,
  { scan, exprs, conversions }: PlannedRead,
  run: RunOptions,
): Promise<Stored | null> {
  const first = conversions.map(({ label, readings }) => [label, readings[0]] as const);
  const misfits = conversions.map(({ cells, readings }) => and(notNull(cells), isNull(readings[0])));
  return store(runtime, scan, new Map([...exprs, ...first]), or(FALSE, ...misfits), run);
}

async function keptTable(source: Delimited, plan: ReadPlan, typing: Typing): Promise<Table> {
  const [{ runtime }, { settings, unnamed }] = [source.origin, typing];
  const draft = await draftTable(source, plan, typing);
  const bytes = await sizeToKeep(source, plan.columns.length, settings.run);
  const isForeseen = draft.conversions.every(({ readings, exclusive }) => readings.length && !exclusive);
  let stored = bytes && isForeseen ? await storeFirstReadings(runtime, draft, settings.run) : null;
  if (!stored) {
    const exprs = await convertedExprs(draft, typing);
    const isAsTried = isForeseen && draft.conversions.every(({ label, readings }) => exprs.get(label) === readings[0]);
    if (bytes && !isAsTried) stored = await store(runtime, draft.scan, exprs, FALSE, settings.run);
    if (!stored) return finishTable(draft.scan, exprs, plan.selection, settings, unnamed);
  }
  const { table, length, columns, computed } = stored;
  const scan = stagedScan({ ...(draft.scan.source as FileSource), computed, length }, [
    ...draft.scan.columns,
    ...computed.keys(),
  ]);
  const names = new Set([...columns.values()].map(({ name }) => name));
  (fileStageOf({ rows: scan }) as FileStage).keep({ table, names, bytes: bytes ?? 0 });
  return finishTable(scan, columns, plan.selection, settings, unnamed);
}

const describe = ({ markers, columns }: ReadPlan): string => JSON.stringify([markers, columns]);

/** Parses files while their rows are still being checked, on the guess that the first rows show every kind of cell. */
export class Parser {
  readonly #typing: Typing;
  #guess: { source: Delimited; plan: string; table: Promise<Table>; stopper: AbortController } | undefined;

  constructor(typing: Typing) {
    this.#typing = typing;
  }

  /** Starts on the kinds in the first rows. */
  guess(source: Delimited, found: Survey): void {
    const { settings, selection } = this.#typing;
    const isComplete = selection.kept.every((label) => found.kinds.has(label) || !source.labels.includes(label));
    if (!isComplete || !hasOnlyPlainKinds(found)) return;
    const [plan, stopper] = [planRead(source, found, this.#typing), new AbortController()];
    const run = { ...settings.run, signal: stopper.signal };
    const unsubscribe = onAbort(settings.run.signal, () => stopper.abort(settings.run.signal?.reason));
    const table = keptTable(source, plan, { ...this.#typing, settings: { ...settings, run } });
    table.then(unsubscribe, unsubscribe);
    this.#guess = { source, plan: describe(plan), table, stopper };
  }

  /** Stops the guess, and frees what it stored. */
  async abandon(): Promise<void> {
    const guess = this.#guess;
    this.#guess = undefined;
    guess?.stopper.abort();
    const table = await guess?.table.catch(() => null);
    if (table) await fileStageOf(table)?.free();
  }

  /** The frame's table, given the kinds in all the rows. */
  async table(source: Delimited, found: Survey): Promise<Table> {
    const [plan, guess] = [planRead(source, found, this.#typing), this.#guess];
    if (guess?.source === source && guess.plan === describe(plan)) {
      this.#guess = undefined;
      return guess.table;
    }
    await this.abandon();
    return keptTable(source, plan, this.#typing);
  }
}
