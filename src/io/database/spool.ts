import type { ColumnSpec, RunOptions, StoredTable } from "../../engine/engine.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { discard, scratchPath } from "../../engine/session/scratch.js";
import type { FileSource, TableSource } from "../../plan/source.js";
import { type Batch, fixedArrayType, packOf, type Vector } from "../../plan/vector.js";
import { copyTo } from "../../sql/duckdb/copy.js";
import { selectTable } from "../../sql/duckdb/tables.js";
import { print } from "../../sql/printer.js";

// A server's rows are copied to the engine before a query starts on them. So the connection is back in its pool by the time that
// any code of the user's runs, which may need it: SQLite has only one. A long result goes to Parquet files, a part at a time.

const BYTES_PER_PART = 2 ** 25;
const BYTES_PER_VALUE = 8;

function bytesIn(vector: Vector): number {
  const { dtype, length, packed } = vector;
  if (fixedArrayType(dtype)) return length * BYTES_PER_VALUE;
  if (!packed && (dtype.kind === "str" || dtype.kind === "binary" || dtype.kind === "object"))
    return (vector.values as (string | null)[]).reduce((sum, value) => sum + 2 * BYTES_PER_VALUE + (value?.length ?? 0), 0);
  const layout = packOf(vector);
  const own = layout.kind === "bytes" ? layout.data.length : layout.kind === "list" ? bytesIn(layout.items) : 0;
  return own + length * 2 * BYTES_PER_VALUE;
}

/** Rows that the engine can read, in the order that they came. */
export interface Spool {
  readonly source: TableSource | FileSource;
  drop(): Promise<void>;
}

/** If `batches` throws, nothing is kept. */
export async function spool(
  runtime: Runtime,
  columns: readonly ColumnSpec[],
  batches: AsyncIterable<Batch>,
  { signal }: RunOptions,
): Promise<Spool> {
  const engine = await runtime.engine();
  // An engine on other machines cannot read this one's files.
  if (runtime.storage) return engine.store(columns, batches, { signal });

  const rest = batches[Symbol.asyncIterator]();
  let isDone = false;
  async function* nextPart(): AsyncGenerator<Batch> {
    for (let bytes = 0; bytes < BYTES_PER_PART; ) {
      const next = await rest.next();
      isDone = next.done === true;
      if (next.done) return;
      for (const vector of next.value.vectors) bytes += bytesIn(vector);
      yield next.value;
    }
  }
  const [paths, rowCounts] = [[] as string[], [] as number[]];
  const drop = async (): Promise<void> => void (await Promise.all(paths.map(discard)));
  const moveToFile = async (part: StoredTable): Promise<void> => {
    const path = scratchPath(await runtime.scratchFolder(), "parquet");
    paths.push(path);
    rowCounts.push(part.length as number);
    const select = print(selectTable(part.source.path), engine.dialect);
    await engine.execute(copyTo(select, path, { format: "parquet" }), { signal });
  };
  // The engine writes each part while the next one arrives.
  let moving: Promise<void> | undefined;
  try {
    while (!isDone) {
      const part = await engine.store(columns, nextPart(), { signal });
      if (isDone && !moving) return part;
      const earlier = moving ?? Promise.resolve();
      moving = earlier.then(() => moveToFile(part)).finally(part.drop);
      moving.catch(() => {});
      await earlier;
    }
    await moving;
  } catch (error) {
    await Promise.allSettled([rest.return?.(), moving]);
    await drop();
    throw error;
  }
  const options = { hive_partitioning: false };
  return { source: { kind: "file", format: "parquet", name: "rows", owner: null, paths, rowCounts, options }, drop };
}
