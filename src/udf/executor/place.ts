import type { RunOptions, StoredTable } from "../../engine/engine.js";
import { streamBatches } from "../../engine/execute.js";
import type { Executors, HeldResults, PieceInput, ShippedFunction } from "../../engine/executors.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { storedByStages } from "../../engine/stages/query-scope.js";
import { isOnlyReader } from "../../engine/stages/readers.js";
import type { Placement, Stage, StageRequest } from "../../engine/stages/stage.js";
import { column } from "../../plan/build.js";
import type { ColumnRef } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import type { Query } from "../../plan/relation.js";
import { scanRows } from "../../plan/rows.js";

// Has executors run a function that gives any number of rows, also where its input or its result is another session's.

export interface ExecutorRows {
  readonly fn: ShippedFunction;
  readonly input: PieceInput;
  readonly stage: Stage;
  /** The columns of its results. */
  readonly columns: readonly ColumnRef[];
  /** The session of the input, unless it is the one that reads the results. */
  readonly from: Runtime | undefined;
}

function inStoredOrder({ source }: StoredTable, columns: readonly ColumnRef[]): Query {
  const rows = scanRows(source, columns);
  return { rows, order: [sortKey(rows.position)], outputs: columns.map((expr) => ({ name: expr.name, expr })) };
}

async function copied(
  query: Query,
  columns: readonly ColumnRef[],
  from: Runtime,
  to: Runtime,
  options: RunOptions,
): Promise<StoredTable> {
  return (await to.engine()).store(columns, streamBatches(query, { signal: options.signal, runtime: from }), options);
}

/** The input's rows, stored in the session that will run the function. */
async function moved(
  { query, together }: PieceInput,
  from: Runtime,
  { runtime, options }: StageRequest,
): Promise<[PieceInput, StoredTable]> {
  const width = query.outputs.length;
  const outputs = [...query.outputs, ...(together ?? []).map(({ expr }) => ({ name: "key", expr }))];
  const columns = outputs.map(({ expr }, i) => column(`c${i}`, expr.dtype));
  const table = await copied({ ...query, outputs }, columns, from, runtime, options);
  const stored = inStoredOrder(table, columns);
  const keys = together?.map((key, i) => ({ ...key, expr: columns[width + i] }));
  return [{ query: { ...stored, outputs: stored.outputs.slice(0, width) }, together: keys }, table];
}

async function runBeside(
  { fn, input, stage, columns, from }: ExecutorRows,
  executors: Executors,
  request: StageRequest,
): Promise<HeldResults> {
  const wanted = isOnlyReader(request.statement, request.options, stage) ? request.columns : columns;
  const [own, copy] = from ? await moved(input, from, request) : [input];
  return executors
    .runPieces(fn, own, { all: columns, wanted }, { ...request.options, runtime: request.runtime })
    .finally(copy?.drop);
}

/** The results stay on the cluster, and every reader in the query gets the same ones. */
async function placeBeside(work: ExecutorRows, executors: Executors, request: StageRequest): Promise<Placement> {
  const placed = storedByStages<Stage, HeldResults>(request.options);
  const earlier = placed.get(work.stage);
  const held = earlier ?? (await runBeside(work, executors, request));
  placed.set(work.stage, held);
  const free = async (): Promise<void> => {
    if (earlier) return;
    placed.delete(work.stage);
    await held.drop();
  };
  try {
    const { source, drop } = await held.view(request.columns, request.readsPosition, request.options);
    return { source, release: () => drop().finally(free) };
  } catch (error) {
    await free();
    throw error;
  }
}

/** The results stream from the cluster of `from` into the session that reads them. */
async function placeAcross(work: ExecutorRows, executors: Executors, from: Runtime, request: StageRequest): Promise<Placement> {
  const { fn, input, stage, columns } = work;
  const placed = storedByStages<Stage, StoredTable>(request.options);
  const earlier = placed.get(stage);
  if (earlier) return { source: earlier.source };
  const there = { signal: request.options.signal, runtime: from };
  const held = await executors.runPieces(fn, input, { all: columns, wanted: columns }, there);
  try {
    const view = await held.view(columns, true, there);
    const table = await copied(inStoredOrder(view, columns), columns, from, request.runtime, request.options).finally(view.drop);
    placed.set(stage, table);
    return { source: table.source, release: () => table.drop().finally(() => placed.delete(stage)) };
  } finally {
    await held.drop();
  }
}

/** Null if neither session has executors. */
export async function placeOnExecutors(work: ExecutorRows, request: StageRequest): Promise<Placement | null> {
  const own = (await request.runtime.engine()).executors;
  if (own) return placeBeside(work, own, request);
  const other = (await work.from?.engine())?.executors;
  return other && work.from ? placeAcross(work, other, work.from, request) : null;
}
