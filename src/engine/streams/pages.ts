import type { Select, Statement } from "../../optimize/select.js";
import { compare, countRows, int } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import { readsOwnRow } from "../../plan/graph.js";
import { groupRows } from "../../plan/rows.js";
import { type Batch, fixedArrayType } from "../../plan/vector.js";
import { plan, toSql } from "../../sql/compile.js";
import type { Placements } from "../../sql/lower.js";
import type { Engine, RunOptions } from "../engine.js";

// Each page is a query of a few milliseconds, so pages are large: at most 8 MB.
const CELLS_PER_PAGE = 983_040;

/** Whether each output row comes from one row of the scan alone, in scan order, and has a known size. */
function isRowWise({ outputs, where, groupBy, orderBy, limit }: Select): boolean {
  const exprs = outputs.map(({ expr }) => expr);
  return (
    !groupBy &&
    !orderBy.length &&
    !limit &&
    readsOwnRow([...exprs, ...where]) &&
    exprs.every(({ dtype }) => fixedArrayType(dtype) !== null)
  );
}

/**
 * The rows of a statement, in batches. Streaming costs a wait for another thread for each small chunk, so a plain read of one of
 * the engine's own tables is fetched as pages instead: one query for each range of row numbers.
 */
export async function* readPages(
  statement: Statement,
  placements: Placements,
  engine: Engine,
  options: RunOptions,
): AsyncGenerator<Batch> {
  const { root } = statement;
  const { from } = root;
  const dtypes = root.outputs.map(({ column }) => column.dtype);
  const placed = from.kind === "scan" && from.scan.source.kind !== "table" ? placements.get(from.scan.source) : undefined;
  // Tables that lie side by side cannot skip to a range.
  const skips = placed?.kind === "table" && placed.dense && !placed.parts;
  if (from.kind !== "scan" || !skips || !engine.dialect.keepsScanOrder || !isRowWise(root)) {
    yield* engine.stream(toSql(statement, engine.dialect, placements), dtypes, options);
    return;
  }
  const { rows, values } = groupRows(from.scan, [], [countRows()]);
  const counting = plan({ rows, order: [], outputs: [{ name: "n", expr: values[0] }] }, engine.dialect);
  const length = Number((await engine.fetch(toSql(counting, engine.dialect, placements), [INT64], options)).vectors[0].values[0]);
  const size = Math.max(2048, Math.floor(CELLS_PER_PAGE / dtypes.length));
  for (let start = 0; start < length; start += size) {
    const range = [compare("ge", from.scan.rowNumber, int(start)), compare("lt", from.scan.rowNumber, int(start + size))];
    const page = toSql({ ...statement, root: { ...root, where: [...range, ...root.where] } }, engine.dialect, placements);
    const batch = await engine.fetch(page, dtypes, options);
    if (batch.length) yield batch;
  }
}
