import { type DType, isNumber, valueType } from "../../plan/dtype.js";

/** An object's keys are text even when written as `{ 1: "a" }`. Beside numbers or booleans they are read as those. */
export function keyFor(key: unknown, dtype: DType, textKeys: boolean): unknown {
  if (!textKeys || typeof key !== "string") return key;
  const held = valueType(dtype);
  if (held.kind === "bool") return key === "true" ? true : key === "false" ? false : key;
  if (!isNumber(held)) return key;
  if (String(Number(key)) === key) return Number(key);
  return /^-?[1-9]\d*$/.test(key) ? BigInt(key) : key;
}
