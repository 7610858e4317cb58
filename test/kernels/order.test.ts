import duckdb from "@duckdb/node-bindings";
import { expect, test } from "vitest";
import { riseChecker, rowCounter } from "../../src/engine/duckdb/kernel-calls.js";
import { refusal } from "../support/failures.js";

// No query makes DuckDB send rows out of order, so the checks are given chunks by hand.

function chunkOf(numbers: bigint[]) {
  const type = duckdb.create_logical_type(duckdb.Type.BIGINT);
  const chunk = duckdb.create_data_chunk([type, type]);
  duckdb.copy_data_to_vector(
    duckdb.data_chunk_get_vector(chunk, 1),
    0,
    BigInt64Array.from(numbers).buffer,
    0,
    8 * numbers.length,
  );
  return chunk;
}

const outOfOrder = refusal("ENGINE_ERROR", /out of order.*compute\.kernels/);

test.each([[[4n, 5n]], [[3n, 5n]], [[1n, 2n]]])("after the rows 1 and 2, the rows %s are refused", (next) => {
  const count = rowCounter(1);
  expect(count(chunkOf([1n, 2n]), 2)).toBe(0);
  expect(() => count(chunkOf(next), 2)).toThrow(outOfOrder);
});

test.each([[[2n ** 32n, 2n ** 33n]], [[2n ** 33n, 2n ** 32n + 1n]], [[7n, 2n ** 34n]]])(
  "positions that stop rising at %s are refused",
  (next) => {
    const check = riseChecker();
    const chunks = [chunkOf([-5n, 2n ** 32n]), chunkOf(next)];
    check(duckdb.data_chunk_get_vector(chunks[0], 1), 2);
    expect(() => check(duckdb.data_chunk_get_vector(chunks[1], 1), 2)).toThrow(outOfOrder);
    // This also keeps the chunks from being collected while they are read.
    expect(chunks).toHaveLength(2);
  },
);
