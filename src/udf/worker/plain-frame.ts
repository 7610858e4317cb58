import { dtypeName } from "../../plan/dtype.js";
import type { ValueOptions } from "../../plan/value.js";
import type { LocalData } from "../../verbs/construct/local.js";
import { toArray } from "../convert.js";
import type { PlainFrame } from "./messages.js";

/** Rows as plain arrays. The labels and the values are each converted when they are first read. */
export function plainFrame({ length, index, columns }: LocalData, conversion: ValueOptions): PlainFrame {
  const arraysOf = (part: LocalData["columns"]): unknown[][] => part.map(({ vector }) => toArray(vector, conversion));
  let arrays: unknown[][] | undefined;
  let levels: unknown[][] | undefined;
  return {
    length,
    columns: columns.map(({ label }) => label as string),
    dtypes: columns.map(({ label, vector }) => [label as string, dtypeName(vector.dtype)]),
    indexNames: index.length ? index.map(({ label }) => label) : [null],
    get arrays() {
      arrays ??= arraysOf(columns);
      return arrays;
    },
    get levels() {
      levels ??= index.length ? arraysOf(index) : [Array.from({ length }, (_, row) => row)];
      return levels;
    },
  };
}
