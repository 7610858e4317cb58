import { invalidArgument } from "../errors.js";
import type { KnownContent } from "../options/arguments.js";
import { knownLabels } from "../verbs/construct/labelled-rows.js";
import { localArray } from "../verbs/construct/tables.js";
import { isIndex } from "./instances.js";
import { tableOf } from "./operands.js";

/** The content of a Series or an Index that was passed in place of a list or a mapping, and so is needed at the call. */
export function contentAtCall(self: object): KnownContent {
  const table = tableOf(self);
  const known = <T>(values: readonly T[] | null, instead: string): T[] => {
    if (values) return [...values];
    const [kind, name] = isIndex(self) ? ["Index", "index"] : ["Series", "series"];
    throw invalidArgument(`The values of this ${kind} must be known at the call. Pass await ${name}.${instead}() instead.`);
  };
  const labels = (instead: string): unknown[] => {
    if (table.index.length === 1) return known(knownLabels(table), instead);
    const levels = table.index.map(({ expr }) => known(localArray(table, expr), instead));
    return levels[0].map((_, row) => levels.map((level) => level[row]));
  };
  if (isIndex(self)) return { list: () => labels("toList") };
  const values = (instead: string): unknown[] => known(localArray(table, table.columns[0].expr), instead);
  return {
    list: () => values("toList"),
    mapping: () => {
      const items = values("toDict");
      return new Map(labels("toDict").map((label, row) => [label, items[row]]));
    },
  };
}
