import * as pt from "pintail";
import { tableOf } from "../../src/frame/operands.js";
import { repartitionRows } from "../../src/plan/rows.js";
import { type Case, facadeOf } from "../parity/recorded.js";

const WINDOWS = /\.(cum(sum|prod|min|max)|shift|diff|pctChange|ffill|bfill|interpolate|rank|rolling|expanding)\(/;

function repartitioned(input, count: number) {
  if (input instanceof pt.Index) return input;
  const table = tableOf(input);
  return facadeOf(input instanceof pt.Series ? "series" : "frame", { ...table, rows: repartitionRows(table.rows, count, true) });
}

/**
 * The cases that have a window and no groups, on inputs that were repartitioned, so that their windows are spread however
 * short they are. With 3 partitions a range has several rows. With 40 it has one, and most partitions are empty.
 */
export function partitionedWindowCases(cases: Case[]): Case[] {
  return cases
    .filter(({ pintail }) => WINDOWS.test(pintail) && !/groupby|axis: (1|"columns")/.test(pintail))
    .map((one, i) => {
      const inputs = Object.entries(one.inputs).map(([name, make]) => [name, () => repartitioned(make(), [3, 5, 40][i % 3])]);
      return { ...one, inputs: Object.fromEntries(inputs) };
    });
}
