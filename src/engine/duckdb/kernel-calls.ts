import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { KernelRun, type Resources } from "../../kernels/run.js";
import { WORD_RANGE } from "../../kernels/step.js";
import { type BatchFunction, hasTwoPasses, type KernelProgram, outputsOf } from "../../plan/kernel.js";
import { throwIfAborted } from "../interrupt/raised.js";
import { inputReader, keyReader, type Mover, outputWriter, view } from "./kernel-vectors.js";
import { readVector } from "./read-chunk.js";
import { writeVector } from "./write-chunk.js";

// One thread's calls of one kernel function. `sql/duckdb/kernels.ts` writes the calls, and lists their arguments.

export type Caller = (chunk: duckdb.DataChunk, length: number, output: duckdb.Vector) => void;

/** What the calls of one statement share. */
export interface Shared extends Resources {
  /** Every run so far, by its ticket. */
  readonly runs: Map<number, KernelRun>;
  readonly signal: AbortSignal;
}

const argument = duckdb.data_chunk_get_vector;

function engineFault(problem: string): PintailError {
  const advice = 'Please report this. Until it is mended, call pt.setOption("compute.kernels", false).';
  return new PintailError("ENGINE_ERROR", `${problem} ${advice}`);
}

const outOfOrder = (): PintailError => engineFault("DuckDB gave rows to a kernel out of order.");

/** Checks that the chunks are numbered on from `first` with no gap, and gives how many rows came before each. */
export function rowCounter(first: number): (chunk: duckdb.DataChunk, length: number) => number {
  let rows = 0;
  return (chunk, length) => {
    const words = view(Uint32Array, argument(chunk, 1), 2 * length);
    const numberAt = (row: number): number => words[2 * row + 1] * WORD_RANGE + words[2 * row];
    if (numberAt(0) !== first + rows || numberAt(length - 1) !== first + rows + length - 1) throw outOfOrder();
    rows += length;
    return rows - length;
  };
}

/** Checks that a 64-bit integer rises from each row to the next. */
export function riseChecker(): Mover {
  const last = Float64Array.of(0, -Infinity);
  return (vector, length) => {
    const words = view(Int32Array, vector, 2 * length);
    let [low, high] = last;
    for (let row = 0; row < length; row++) {
      const nextLow = words[2 * row] >>> 0;
      if (words[2 * row + 1] < high || (words[2 * row + 1] === high && nextLow <= low)) throw outOfOrder();
      low = nextLow;
      high = words[2 * row + 1];
    }
    last[0] = low;
    last[1] = high;
  };
}

/** Several outputs are the fields of a struct. */
function writerOf(program: KernelProgram, run: KernelRun): Mover {
  const writers = outputsOf(program).map((dtype, i) => outputWriter(dtype, run.outputs[i]));
  if (writers.length === 1) return writers[0];
  return (vector, length) => {
    for (const [i, write] of writers.entries()) write(duckdb.struct_vector_get_child(vector, i), length);
  };
}

function ticketWriter(ticket: number): Mover {
  const tickets = new Float64Array(duckdb.vector_size()).fill(ticket);
  return (vector, length) => duckdb.copy_data_to_vector(vector, 0, tickets.buffer, 0, 8 * length);
}

let lastTicket = 0;

/** The run that a call's ticket names. A negative ticket says that there was none, for want of rows. */
function ticketed(first: duckdb.DataChunk, { runs }: Shared): KernelRun | undefined {
  const [ticket] = view(Float64Array, argument(first, 2), 1);
  if (ticket < 0 || runs.has(ticket)) return runs.get(ticket);
  throw engineFault("A kernel was given the work of another statement.");
}

/** Feeds the rows to a new run of `program`. `first` is the first chunk. */
export function computing(program: KernelProgram, first: duckdb.DataChunk, shared: Shared): Caller {
  const { name } = program.steps[0].kernel;
  const run = new KernelRun(program, shared, name === "asof" ? ticketed(first, shared) : undefined);
  const ticket = ++lastTicket;
  shared.runs.set(ticket, run);
  const positionAt = name === "asof" ? 3 : 2;
  const keysAt = positionAt + Number(program.checksOrder);
  const inputsAt = keysAt + program.keys.length;
  const [count, checkRise] = [rowCounter(program.firstNumber), program.checksOrder ? riseChecker() : null];
  const keys = program.keys.map((_, i) => keyReader(argument(first, keysAt + i), run.longKeys));
  const inputs = program.inputs.map((dtype, i) => inputReader(dtype, run.inputs[i]));
  const write = name === "asofBuild" || hasTwoPasses(program) ? ticketWriter(ticket) : writerOf(program, run);
  return (chunk, length, output) => {
    count(chunk, length);
    checkRise?.(argument(chunk, positionAt), length);
    for (const [i, read] of inputs.entries()) read(argument(chunk, inputsAt + i), length);
    run.next(
      length,
      keys.map((read, i) => read(argument(chunk, keysAt + i), length)),
    );
    write(output, length);
  };
}

/** Gives each chunk to a user's function. */
export function calling(program: KernelProgram, call: BatchFunction, { signal }: Shared): Caller {
  const [count, checkRise] = [rowCounter(program.firstNumber), program.checksOrder ? riseChecker() : null];
  const inputsAt = 2 + Number(program.checksOrder);
  return (chunk, length, output) => {
    throwIfAborted(signal);
    count(chunk, length);
    checkRise?.(argument(chunk, 2), length);
    const vectors = program.steps[0].inputs.map((i) => readVector(argument(chunk, inputsAt + i), length, program.inputs[i]));
    writeVector(output, call({ length, vectors }, signal));
  };
}

/** Hands out the results of a program that looks ahead, once its first pass has seen every row. */
export function replaying(program: KernelProgram, first: duckdb.DataChunk, shared: Shared): Caller {
  const run = ticketed(first, shared) as KernelRun;
  const [count, write] = [rowCounter(program.firstNumber), writerOf(program, run)];
  return (chunk, length, output) => {
    run.replay(count(chunk, length), length);
    write(output, length);
  };
}
