import type { Table } from "../../plan/table.js";
import { checkHoldsText } from "../../verbs/text/values.js";
import { create } from "../state.js";
import { mixIn } from "../topics.js";
import type { NoLevels } from "../types.js";
import type { Texts } from "./accessor.js";
import { TextEnds } from "./ends.js";
import { TextLetters } from "./letters.js";
import { TextSearch } from "./search.js";
import { TextSequences } from "./sequences.js";
import { TextSplitting } from "./split.js";

/**
 * The methods for text, at `series.str`. Positions and lengths count code points. A missing text gives
 * a missing result, except that tests give `false`.
 */
// biome-ignore lint/correctness/noUnusedVariables: the interface below passes them to the topics
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class StringMethods<T = unknown, I = NoLevels, N extends string = string> {
  private constructor() {}
}

// The topics of StringMethods: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface StringMethods<T, I, N>
  extends TextEnds<T, I, N>,
    TextLetters<T, I, N>,
    TextSearch<T, I, N>,
    TextSequences<T, I, N>,
    TextSplitting<T, I, N> {}

mixIn(StringMethods, [TextEnds, TextLetters, TextSearch, TextSequences, TextSplitting]);

export function stringMethods<A>(table: Table, isIndex: boolean): A {
  checkHoldsText(table.columns[0]);
  return create(StringMethods, { table, isIndex } satisfies Texts);
}
