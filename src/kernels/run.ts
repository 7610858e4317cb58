import type { DType } from "../plan/dtype.js";
import { hasTwoPasses, type KernelProgram, type KernelSpec, outputsOf } from "../plan/kernel.js";
import { AsofTable, asofJoin } from "./asof.js";
import { GapFiller } from "./gaps.js";
import { BytesTable, GroupNumberer, type KeyChunk } from "./groups.js";
import type { Budget } from "./memory.js";
import { movingWindow } from "./moving/index.js";
import { PendingResults } from "./results.js";
import { floatProducts, floatSums, integerProducts, integerSums, rowNumbers, runningExtremes } from "./running.js";
import { carryForward, carryItemsForward, lag, lagItems, lead } from "./shifts.js";
import { type ChunkColumn, lanesOf, type Step, together, valuesFor } from "./step.js";
import { weightedWindow } from "./weighted.js";

// Runs a program of kernels over a stream of chunks. The engine fills `inputs`, calls `next`, and reads `outputs`.

export interface Resources {
  readonly budget: Budget;
  /** A path for a temporary file. */
  newFile(): string;
}

function streamingStep(kernel: KernelSpec, inputs: readonly ChunkColumn[], out: ChunkColumn, dtype: DType, budget: Budget): Step {
  const [x] = inputs;
  const eachLane = (make: (xs: Float64Array, out: Float64Array) => Step): Step =>
    together(lanesOf(x).map((lane, i) => make(lane, lanesOf(out)[i])));
  switch (kernel.name) {
    case "rowNumber":
      return rowNumbers(out, budget);
    case "cumsum":
      return x.high ? integerSums(kernel, x, out, dtype, budget) : floatSums(kernel, x.low, out.low, budget);
    case "cumprod":
      return x.high ? integerProducts(kernel, x, out, dtype, budget) : floatProducts(kernel, x.low, out.low, budget);
    case "cummin":
    case "cummax":
      return runningExtremes(kernel, x, out, budget);
    case "ewm":
      return weightedWindow(kernel, inputs, out.low, budget);
    case "moving":
      return movingWindow(kernel, inputs, out.low, budget);
    case "shift":
      return x.items ? lagItems(kernel.periods, x, out, budget) : eachLane((xs, lane) => lag(kernel.periods, xs, lane, budget));
    case "ffill": {
      const limit = kernel.limit ?? Infinity;
      return x.items ? carryItemsForward(limit, x, out, budget) : eachLane((xs, lane) => carryForward(limit, xs, lane, budget));
    }
    default:
      throw new Error(`The kernel ${kernel.name} does not stream.`);
  }
}

/** `results` has one for each lane of the output. */
function lookAheadStep(
  kernel: KernelSpec,
  inputs: readonly ChunkColumn[],
  results: readonly PendingResults[],
  budget: Budget,
): Step {
  if (kernel.name === "moving") return movingWindow(kernel, inputs, results[0], budget);
  const stepFor = (xs: Float64Array, i: number): Step => {
    if (kernel.name === "shift") return lead(-kernel.periods, xs, results[i], budget);
    if (kernel.name === "gaps") return new GapFiller(kernel, xs, inputs[1] ?? null, results[i], budget);
    throw new Error(`The kernel ${kernel.name} does not look ahead.`);
  };
  return together(lanesOf(inputs[0]).map(stepFor));
}

export class KernelRun {
  readonly inputs: readonly ChunkColumn[];
  readonly outputs: readonly ChunkColumn[];
  /** Numbers the strings that are too long to be keys themselves. */
  readonly longKeys: BytesTable;
  /** The steps, by the keys that partition their rows. */
  readonly #families = new Map<
    string,
    { readonly keys: readonly number[]; readonly grouper: GroupNumberer; readonly steps: Step[] }
  >();
  /** For a program that looks ahead: those of each lane of `outputs`. */
  readonly #results: PendingResults[] = [];
  #table: AsofTable | null = null;
  #rows = 0;
  #finished = false;

  /** `built` is the run that holds the right side of an as-of join, unless that side has no rows. */
  constructor(program: KernelProgram, { budget, newFile }: Resources, built?: KernelRun) {
    this.inputs = program.inputs.map(valuesFor);
    this.outputs = outputsOf(program).map(valuesFor);
    // Both sides of a join must give a key the same number.
    this.longKeys = built?.longKeys ?? new BytesTable(budget);
    const [shared] = built ? built.#families.values() : [];
    for (const [i, { kernel, keys, inputs, outputs }] of program.steps.entries()) {
      const family = this.#families.get(keys.join()) ?? {
        keys,
        grouper: shared?.grouper ?? new GroupNumberer(budget),
        steps: [],
      };
      this.#families.set(keys.join(), family);
      const given = inputs.map((position) => this.inputs[position]);
      if (kernel.name === "asofBuild") {
        this.#table = new AsofTable(given, kernel.unsorted, budget);
        family.steps.push(this.#table);
      } else if (kernel.name === "asof")
        family.steps.push(asofJoin(kernel, given[0], built ? built.#table : null, this.outputs, budget));
      else if (hasTwoPasses(program)) {
        const results = lanesOf(this.outputs[i]).map(() => new PendingResults(budget, newFile));
        this.#results.push(...results);
        family.steps.push(lookAheadStep(kernel, given, results, budget));
      } else family.steps.push(streamingStep(kernel, given, this.outputs[i], outputs[0], budget));
    }
  }

  /** Takes the next `length` rows, whose values are in `inputs`. */
  next(length: number, keys: readonly KeyChunk[]): void {
    const start = this.#rows;
    this.#rows += length;
    for (const results of this.#results) results.reserve(this.#rows);
    for (const { keys: positions, grouper, steps } of this.#families.values()) {
      grouper.update(
        positions.map((position) => keys[position]),
        length,
      );
      const chunk = { length, start, groups: grouper.groups, groupCount: grouper.groupCount };
      for (const step of steps) step.run(chunk);
    }
  }

  /** The second pass of a program that looks ahead: puts the results of these rows in `outputs`. */
  replay(start: number, length: number): void {
    if (!this.#finished) for (const { grouper, steps } of this.#families.values()) together(steps).finish?.(grouper.groupCount);
    this.#finished = true;
    for (const [i, lane] of this.outputs.flatMap(lanesOf).entries()) this.#results[i].read(start, length, lane);
  }

  close(): void {
    for (const results of this.#results) results.close();
  }
}
