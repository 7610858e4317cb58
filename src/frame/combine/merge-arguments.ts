import { invalidArgument, quote } from "../../errors.js";
import { flag, listed, oneOf } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import type { Operand } from "../../verbs/align/operand.js";
import type { KeySpec } from "../../verbs/combine/keys.js";
import type { Suffixes } from "../../verbs/combine/merge.js";
import { toOperand } from "../operands.js";
import { isListOfKeys } from "../statistics/grouping.js";
import type { MergeOptions } from "./merge-types.js";

// The arguments that `merge`, `join` and `mergeAsof` share.

export const KEY_OPTIONS = ["on", "leftOn", "rightOn", "leftIndex", "rightIndex", "suffixes"] as const;

/** A frame, or a named Series as a frame. */
export function mergeOperand(method: string, value: unknown): Table {
  const operand = toOperand(value);
  if (operand.kind !== "frame" && operand.kind !== "series")
    throw invalidArgument(`${method} takes a DataFrame or a named Series, not ${quote(value)}.`);
  if (operand.table.columns[0]?.label === null)
    throw invalidArgument(`${method} needs the Series to have a name. Use rename first.`);
  return operand.table;
}

/** One key of `table` or several. A plain array is the values of one key if it cannot be a list of labels. */
export function keyList(keys: unknown, table?: Table): Operand[] | undefined {
  if (keys === undefined || keys === null) return undefined;
  return (Array.isArray(keys) && (!table || isListOfKeys(keys, table, false)) ? keys : [keys]).map(toOperand);
}

export function keySpec(
  { on, leftOn, rightOn, leftIndex = false, rightIndex = false }: MergeOptions,
  left: Table,
  right: Table,
): KeySpec {
  return {
    on: keyList(on, left),
    leftOn: keyList(leftOn, left),
    rightOn: keyList(rightOn, right),
    leftIndex: flag("leftIndex", leftIndex),
    rightIndex: flag("rightIndex", rightIndex),
  };
}

export function suffixPair(given: unknown = ["_x", "_y"]): Suffixes {
  const suffixes = listed(given);
  if (
    Array.isArray(suffixes) &&
    suffixes.length === 2 &&
    suffixes.every((suffix) => suffix === null || typeof suffix === "string")
  )
    return [suffixes[0], suffixes[1]];
  throw invalidArgument(`suffixes must be two strings, such as ["_x", "_y"], not ${quote(suffixes)}.`);
}

const VALIDATIONS = ["one_to_one", "1:1", "one_to_many", "1:m", "many_to_one", "m:1", "many_to_many", "m:m"] as const;

/** Whether `validate` asks for unique keys on the left, and on the right. */
export function uniqueSides(validate: unknown): [boolean, boolean] {
  const kind = oneOf("validate", validate ?? "m:m", VALIDATIONS);
  return [/^(one|1)/.test(kind), /(one|1)$/.test(kind)];
}
