import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pt from "pintail";
import { frameOf } from "../../src/frame/instances.js";
import { tableOf } from "../../src/frame/operands.js";
import type { Table } from "../../src/plan/table.js";

/** One way to run the parity cases. `suite.ts` says which cases the tests run in each. */
export interface Mode {
  /** Moves an input's rows out of memory. It is called once for each input. */
  place?(table: Table): Promise<Table>;
  /** Wraps the run of each case. Several cases run at once. */
  around?<T>(run: () => Promise<T>): Promise<T>;
}

let folder: string | undefined;
let written = 0;

/** Calls `move` on the table as a frame. A Series' column may have no label, which a frame's must have. */
async function asFrame(table: Table, move: (frame: pt.DataFrame) => Promise<pt.DataFrame>): Promise<Table> {
  const columns = table.columns.map(({ label, expr }) => ({ label: label ?? "unnamed", expr }));
  const moved = tableOf(await move(frameOf({ ...table, columns })));
  return { ...moved, columns: moved.columns.map(({ expr }, i) => ({ label: table.columns[i].label, expr })) };
}

async function throughParquet(frame: pt.DataFrame): Promise<pt.DataFrame> {
  folder ??= mkdtempSync(join(tmpdir(), "pintail-parity-"));
  const path = join(folder, `${++written}.parquet`);
  await frame.toParquet(path, frame.columns.length ? {} : { index: true });
  return pt.readParquet(path);
}

export const MODES: Record<string, Mode> = {
  memory: {},
  cache: { place: (table) => asFrame(table, (frame) => frame.cache()) },
  parquet: { place: (table) => asFrame(table, throughParquet) },
  // With this option on, operands whose labels may repeat are aligned by a join even within one frame.
  joining: { around: (run) => pt.optionContext({ "compute.ops_on_diff_frames": true }, run) },
  // The SQL forms of what kernels otherwise compute, which `toSQL` gives.
  sql: { around: (run) => pt.optionContext({ "compute.kernels": false }, run) },
};

export function removeFiles(): void {
  if (folder) rmSync(folder, { recursive: true, force: true });
  folder = undefined;
}
