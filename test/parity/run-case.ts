import * as pt from "pintail";
import { tableOf } from "../../src/frame/operands.js";
import type { Table } from "../../src/plan/table.js";
import { AsyncFunction } from "../support/async-function.js";
import { type Fault, faultsOf, observe, shown } from "./compare.js";
import { MODES, type Mode } from "./modes.js";
import { type Case, facadeOf } from "./recorded.js";

// Runs one case in one mode, and holds the answer against pandas' and against the case's notes.
// scripts/parity/record.py describes the notes.

const placed = new Map<Mode, WeakMap<object, Promise<Table>>>(Object.values(MODES).map((mode) => [mode, new WeakMap()]));

async function inputOf(make: () => any, mode: Mode) {
  const local = make();
  if (!mode.place) return local;
  const tables = placed.get(mode)!;
  if (!tables.has(make)) tables.set(make, mode.place(tableOf(local)));
  const kind = local instanceof pt.DataFrame ? "frame" : local instanceof pt.Series ? "series" : "index";
  return facadeOf(kind, await tables.get(make)!);
}

async function answerOf({ pintail, inputs }: Case, mode: Mode) {
  const values = await Promise.all(Object.values(inputs).map((make) => inputOf(make, mode)));
  try {
    return await observe(await new AsyncFunction("pt", ...Object.keys(inputs), `return ${pintail};`)(pt, ...values));
  } catch (error) {
    return { kind: "error", error, code: error instanceof pt.PintailError ? error.code : undefined };
  }
}

/** The notes that apply in a mode, without the words that name modes. "memory" names every mode that moves no input. */
function notesIn({ notes = [] }: Case, mode: string): string[][] {
  const names = MODES[mode].place ? [mode] : [mode, "memory"];
  return notes
    .filter((words) => words.some((word) => names.includes(word)) || !words.some((word) => word in MODES))
    .map((words) => words.filter((word) => !(word in MODES)));
}

/** Whether a note excuses the whole answer, wherever the inputs are. */
export const differsOnPurpose = ({ notes = [] }: Case): boolean => notes.some((words) => words.join() === "not");

function faultsAgainst(one: Case, got): Fault[] {
  const raises = one.expected.kind === "error";
  if (got.kind === "error") return raises ? [] : [{ part: "kind", text: `threw ${String(got.error).slice(0, 400)}` }];
  return raises ? [{ part: "kind", text: `pandas raises, but got ${shown(got)}` }] : faultsOf(got, one.expected, one);
}

/** The first fault that no note covers, or else the first note that covers none. */
function unexplained(faults: Fault[], notes: string[][]): string | undefined {
  const covers = ([verb, ...words]: string[], { part, dtype }: Fault) =>
    verb === "gives" ? words.some((word) => word === dtype) : !words.length || words.includes(part);
  const left = faults.find((fault) => !notes.some((note) => covers(note, fault)));
  const idle = notes.find((note) => !faults.some((fault) => covers(note, fault)));
  return left?.text ?? (idle && `the note "## ${idle.join(" ")}" is not needed here`);
}

async function judge(one: Case, mode: string): Promise<string | undefined> {
  const notes = notesIn(one, mode);
  const run = () => answerOf(one, MODES[mode]);
  let got = await run();
  if (!pt.getOption("compute.ops_on_diff_frames")) {
    const [joins, marked] = [got.code === "DIFFERENT_FRAMES", notes.some(([verb]) => verb === "joins")];
    if (marked && !joins) return 'the note "## joins" is not needed here';
    if (joins && !marked)
      return 'needs compute.ops_on_diff_frames; if it combines different frames, end its line with "## joins"';
    if (joins) got = await pt.optionContext({ "compute.ops_on_diff_frames": true }, run);
  }
  // No note excuses an error that is not a clear refusal.
  if (got.kind === "error" && (!got.code || got.code === "ENGINE_ERROR")) return `threw ${String(got.error).slice(0, 400)}`;
  return unexplained(
    faultsAgainst(one, got),
    notes.filter(([verb]) => verb !== "joins"),
  );
}

/** How pintail's answer differs from the recorded one; undefined if it does not. */
export function difference(one: Case, mode = "memory"): Promise<string | undefined> {
  const { around = (run) => run() } = MODES[mode];
  return around(() => judge(one, mode));
}
