import { formatTimestamp } from "../../plan/time.js";

// Values that become column labels.

export function labelOfValue(value: unknown): string {
  if (value instanceof Date) return formatTimestamp(BigInt(value.getTime()) * 1000n);
  if (typeof value === "boolean") return value ? "True" : "False";
  return String(value ?? null);
}

/** One label for several levels. */
export function joinLabels(levels: readonly string[]): string {
  return levels.filter((level) => level !== "").join("_");
}
