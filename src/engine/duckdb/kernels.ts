import { AsyncResource } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import duckdb from "@duckdb/node-bindings";
import { Budget } from "../../kernels/memory.js";
import { NeedsSql } from "../../kernels/step.js";
import { type DType, STR } from "../../plan/dtype.js";
import { hasTwoPasses, type KernelProgram, outputsOf } from "../../plan/kernel.js";
import { kernelFunction, memoryLimit, TICKET, tokenOf } from "../../sql/duckdb/kernels.js";
import type { Engine, KernelBinding, RunOptions } from "../engine.js";
import type { Workspace } from "../session/workspace.js";
import { mayCallJavaScript } from "./exit.js";
import { type Caller, calling, computing, replaying, type Shared } from "./kernel-calls.js";
import { view } from "./kernel-vectors.js";
import type { Pool } from "./pool.js";
import { logicalType } from "./types.js";

// Kernels as scalar functions. DuckDB's thread waits while the function runs on ours, with up to 2,048 rows at a time.
// A function cannot be removed again, so there is one for each list of result types, and a token says what it is to run.

interface Bound {
  open(first: duckdb.DataChunk): Caller;
  /** The first error of the statement's kernels. DuckDB keeps only a message, and in mid-stream not even that. */
  readonly outcome: { failure?: unknown };
}

const byToken = new Map<number, Bound>();

function onCall(info: duckdb.ScalarFunctionInfo, chunk: duckdb.DataChunk, output: duckdb.Vector): void {
  const state = duckdb.scalar_function_get_state(info) as { bound?: Bound; call?: Caller };
  try {
    const length = duckdb.data_chunk_get_size(chunk);
    if (!length) return;
    state.bound ??= boundTo(chunk);
    if (!state.bound || state.bound.outcome.failure) throw new Error("Only pintail's own queries can call this function.");
    state.call ??= state.bound.open(chunk);
    state.call(chunk, length, output);
  } catch (error) {
    if (state.bound) state.bound.outcome.failure ??= error;
    duckdb.scalar_function_set_error(info, error instanceof Error ? error.message : String(error));
  }
}

function boundTo(chunk: duckdb.DataChunk): Bound | undefined {
  if (!duckdb.data_chunk_get_column_count(chunk)) return undefined;
  const token = duckdb.data_chunk_get_vector(chunk, 0);
  const isDouble = duckdb.get_type_id(duckdb.vector_get_column_type(token)) === duckdb.Type.DOUBLE;
  return isDouble ? byToken.get(view(Float64Array, token, 1)[0]) : undefined;
}

function register(connection: duckdb.Connection, outputs: readonly DType[]): void {
  const fields = outputs.map((dtype, i) => ({ name: `f${i}`, dtype }));
  const made = duckdb.create_scalar_function();
  try {
    duckdb.scalar_function_set_name(made, kernelFunction(outputs));
    duckdb.scalar_function_set_varargs(made, duckdb.create_logical_type(duckdb.Type.ANY));
    duckdb.scalar_function_set_return_type(made, logicalType(outputs.length === 1 ? outputs[0] : { kind: "struct", fields }));
    // It is called for every row, also where an argument is null or all are constant.
    duckdb.scalar_function_set_volatile(made);
    duckdb.scalar_function_set_special_handling(made);
    duckdb.scalar_function_set_init(made, (info) => duckdb.scalar_function_init_set_state(info, {}));
    duckdb.scalar_function_set_function(made, onCall);
    duckdb.register_scalar_function(connection, made);
  } finally {
    duckdb.destroy_scalar_function_sync(made);
  }
}

const MOST_MEMORY = 2 ** 31;
const UNITS = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** What one statement's kernels may hold: half of the engine's limit, which does not count them. */
async function memoryFor(engine: Engine, options: RunOptions): Promise<number> {
  const [amount, unit] = String((await engine.fetch(memoryLimit(), [STR], options)).vectors[0].values[0]).split(" ");
  return Math.min(MOST_MEMORY, (Number(amount) * 1024 ** UNITS.indexOf(unit)) / 2 || MOST_MEMORY);
}

/** For each engine: the functions that it has registered, and its kernels' memory. */
const hosts = new WeakMap<Engine, { readonly registered: Set<string>; readonly memory: number }>();

/** Makes the programs of one statement callable, until the binding is released. */
export async function bindKernels(
  programs: readonly KernelProgram[],
  engine: Engine,
  { pool, workspace }: { readonly pool: Pool; readonly workspace: Workspace },
  { signal }: RunOptions,
): Promise<KernelBinding> {
  const host = hosts.get(engine) ?? { registered: new Set(), memory: await memoryFor(engine, { signal }) };
  hosts.set(engine, host);
  const isNew = (outputs: readonly DType[]): boolean => !host.registered.has(kernelFunction(outputs));
  const signatures = [TICKET, ...programs.map(outputsOf)];
  if (signatures.some(isNew))
    await pool.run({ signal }, async (connection) => {
      for (const outputs of signatures) {
        if (isNew(outputs)) register(connection, outputs);
        host.registered.add(kernelFunction(outputs));
      }
    });
  const folder = programs.some(hasTwoPasses) ? await workspace.folder().catch(() => null) : null;
  const newFile = (): string => {
    if (folder === null) throw new NeedsSql("There is no temporary folder.");
    return join(folder, `results-${randomUUID()}`);
  };
  const shared: Shared = {
    budget: new Budget(host.memory),
    newFile,
    runs: new Map(),
    signal: signal ?? new AbortController().signal,
  };
  const outcome: Bound["outcome"] = {};
  for (const program of programs) {
    const [{ kernel }] = program.steps;
    // A user's function runs with the options and the session of the code that started the query.
    const call = kernel.name === "udf" && AsyncResource.bind(kernel.call);
    const open: Bound["open"] = (first) => (call ? calling(program, call, shared) : computing(program, first, shared));
    byToken.set(tokenOf(program), { outcome, open });
    if (hasTwoPasses(program)) byToken.set(-tokenOf(program), { outcome, open: (first) => replaying(program, first, shared) });
  }
  const endCalls = mayCallJavaScript();
  return {
    failure: () => outcome.failure,
    release() {
      endCalls();
      for (const token of programs.map(tokenOf)) {
        byToken.delete(token);
        byToken.delete(-token);
      }
      for (const run of shared.runs.values()) run.close();
      shared.runs.clear();
    },
  };
}
