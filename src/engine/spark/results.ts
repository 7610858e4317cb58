import { PintailError } from "../../errors.js";
import type { DType } from "../../plan/dtype.js";
import type { Batch } from "../../plan/vector.js";
import { decodeBatches } from "./arrow.js";
import type { ExecuteResponse, SparkOperator } from "./protocol.js";

function damaged(problem: string, cause?: unknown): PintailError {
  return new PintailError("CONNECTION_FAILED", `Spark's result arrived damaged: ${problem}. Run the query again.`, { cause });
}

function decode(chunks: readonly Uint8Array[], dtypes: readonly DType[]): Batch[] {
  try {
    // Always a copy, because Arrow's buffers must be aligned.
    return decodeBatches(Buffer.concat(chunks), dtypes);
  } catch (error) {
    throw error instanceof PintailError ? error : damaged("a batch is not Arrow data", error);
  }
}

/** The rows in an execution's responses. Spark sends a large Arrow batch in several chunks. */
export async function* readBatches(responses: AsyncIterable<ExecuteResponse>, dtypes: readonly DType[]): AsyncGenerator<Batch> {
  const chunks: Uint8Array[] = [];
  let received = 0;
  for await (const { arrowBatch } of responses) {
    if (!arrowBatch) continue;
    const { data, rowCount = 0, startOffset = received, chunkIndex = 0, numChunksInBatch = 1 } = arrowBatch;
    if (chunkIndex !== chunks.length || startOffset !== received) throw damaged("a part is missing or repeated");
    chunks.push(data);
    if (chunks.length < numChunksInBatch) continue;
    const batches = decode(chunks.splice(0), dtypes);
    if (batches.reduce((sum, { length }) => sum + length, 0) !== rowCount) throw damaged("a batch has the wrong number of rows");
    received += rowCount;
    yield* batches.filter(({ length }) => length > 0);
  }
  if (chunks.length) throw damaged("its last batch is incomplete");
}

const UNITS: Readonly<Record<string, (value: number) => string>> = {
  timing: (value) => `${value} ms`,
  nsTiming: (value) => `${Math.round(value / 1e6)} ms`,
  size: (value) => `${value} bytes`,
  sum: String,
};

/** The operators that ran, as a tree with their rows and timings. */
export function describeMetrics(operators: readonly SparkOperator[]): string {
  const depths = new Map<number | undefined, number>();
  const lines = operators.map(({ name, planId, parent, executionMetrics = {} }) => {
    const depth = (depths.get(parent) ?? -1) + 1;
    depths.set(planId, depth);
    const figures = Object.values(executionMetrics).flatMap(({ name: what, value = 0, metricType }) =>
      value > 0 && UNITS[metricType] ? [`${what}: ${UNITS[metricType](value)}`] : [],
    );
    return `${"  ".repeat(depth)}${name}${figures.length ? ` (${figures.join(", ")})` : ""}`;
  });
  return lines.join("\n");
}
