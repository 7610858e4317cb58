import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { families, familyCases } from "../parity/recorded.js";
import { difference } from "../parity/run-case.js";

// Settings that fixtures/duckdb-settings.json calls harmless, each away from its default.
const UNUSUAL = {
  asof_loop_join_threshold: 0,
  debug_asof_iejoin: true,
  debug_window_mode: "separate",
  dynamic_or_filter_threshold: 0,
  enable_external_file_cache: false,
  enable_fsst_vectors: true,
  force_compression: "uncompressed",
  immediate_transaction_mode: true,
  lambda_syntax: "disable_single_arrow",
  late_materialization_max_rows: 100_000,
  merge_join_threshold: 0,
  nested_loop_join_threshold: 0,
  order_by_non_integer_literal: true,
  ordered_aggregate_threshold: 2,
  parquet_metadata_cache: true,
  perfect_ht_threshold: 0,
  pivot_filter_threshold: 0,
  prefer_range_joins: true,
  scheduler_process_partial: true,
  threads: 3,
};

async function sessionWith(settings) {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const optimisers = (await connection.runAndReadAll("select name from duckdb_optimizers()")).getRows().join();
  for (const [name, value] of Object.entries(settings))
    await connection.run(`set global ${name} = '${value === "all" ? optimisers : value}'`);
  return pt.connect(instance);
}

const INSTANCES = [
  ["unusual plans", UNUSUAL],
  ["no optimiser", { disabled_optimizers: "all" }],
];

test.each(INSTANCES)("a sample of the parity cases passes on an instance with %s", async (_name, settings) => {
  await using session = await sessionWith(settings);
  const problems = [];
  for (const one of families()
    .flatMap(familyCases)
    .filter((_, i) => i % 40 === 0)) {
    const problem = await session.use(() => difference(one, "memory"));
    if (problem) problems.push(`${one.pintail}: ${problem}`.slice(0, 300));
  }
  expect(problems).toEqual([]);
});

test.each(INSTANCES)("rows keep their order across row groups on an instance with %s", async (_name, settings) => {
  await using session = await sessionWith(settings);
  const length = 400_000;
  const id = (await session.range(length).cache()).col("id");
  const kept = id.filter(id.mod(3).ne(0));
  const steps = await kept.cumsum().diff().toList();
  const wanted = Array.from({ length }, (_, i) => i).filter((i) => i % 3);
  expect(steps.findIndex((step, i) => i && step !== wanted[i])).toBe(-1);
  expect(await kept.iloc(pt.slice(200_000, 200_003)).toList()).toEqual(wanted.slice(200_000, 200_003));
});
