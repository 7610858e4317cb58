import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";
import { questions } from "./questions.mjs";

const { task, files, inMemory } = settings;
const cached = {};
if (inMemory) for (const [name, path] of Object.entries(files)) cached[name] = await (await pt.readParquet(path)).cache();
const table = (name) => cached[name] ?? pt.readParquet(files[name]);

/** Rows that are already kept are stored in their order, so the second compute() does any sort that the first left undone. */
async function keepSorted(frame) {
  const kept = await frame.compute();
  const sorted = await kept.compute();
  await kept.unpersist();
  return sorted;
}

await measureFrames(
  Object.fromEntries(Object.entries(questions[task]).map(([name, question]) => [name, () => question(table)])),
  {
    keep: settings.sorted ? keepSorted : undefined,
  },
);
