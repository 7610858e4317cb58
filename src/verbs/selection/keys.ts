import { invalidArgument, quote } from "../../errors.js";
import type { Table } from "../../plan/table.js";
import type { Operand } from "../align/operand.js";

// What `loc` and `iloc` take, with the facades taken off.

/** Python's `start:stop:step`. `slice` makes one. */
export class Slice<B = unknown> {
  readonly start: B | null;
  readonly stop: B | null;
  readonly step: number;

  constructor(start: B | null, stop: B | null, step: number) {
    this.start = start;
    this.stop = stop;
    this.step = step;
  }
}

/** One key with a part for each index level. `tuple` makes one. */
export class Tuple<P extends readonly unknown[] = readonly unknown[]> {
  readonly parts: P;

  constructor(parts: P) {
    this.parts = parts;
  }
}

/** Several labels or positions: in JavaScript, or as an Index's table. */
export type Labels = readonly unknown[] | Table;

export const isLocal = (labels: Labels): labels is readonly unknown[] => Array.isArray(labels);

export type SelectionKey =
  | { readonly kind: "one"; readonly value: unknown }
  | { readonly kind: "many"; readonly labels: Labels; readonly isIndex?: boolean }
  | { readonly kind: "slice"; readonly slice: Slice }
  | { readonly kind: "mask"; readonly mask: Operand }
  | { readonly kind: "tuple"; readonly parts: readonly SelectionKey[] };

export const selectsAll = (key: SelectionKey): boolean =>
  key.kind === "slice" && key.slice.start === null && key.slice.stop === null && key.slice.step === 1;

/** A label as one value for each level that it names. */
export function labelParts(label: unknown): readonly unknown[] {
  return label instanceof Tuple ? label.parts : Array.isArray(label) ? label : [label];
}

export function checkDepth({ index }: Pick<Table, "index">, parts: readonly unknown[]): void {
  if (parts.length && parts.length <= index.length) return;
  const levels = index.length === 1 ? "one level" : `${index.length} levels`;
  throw invalidArgument(`The key ${quote(parts)} has ${parts.length} parts, but the index has ${levels}.`);
}
