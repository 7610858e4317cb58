import { listItem, literal } from "../../plan/build.js";
import { type DType, listOf, valueType } from "../../plan/dtype.js";
import type { Expr, Physical } from "../../plan/expr.js";
import { toPhysical } from "../../plan/value.js";
import { partitionColumn, spellsInteger } from "../files/hive.js";

function parsed(text: string, dtype: DType): Physical {
  if (dtype.kind === "int") return toPhysical(spellsInteger(text) ? BigInt(text) : text, dtype);
  if (dtype.kind === "bool") return toPhysical({ true: true, false: false }[text.toLowerCase()] ?? text, dtype);
  const number = Number(text.replace("inf", "Infinity"));
  return toPhysical(dtype.kind === "float" && !Number.isNaN(number) ? number : text, dtype);
}

/** A partition column in the dtype that it was written from, if that is known and every folder spells such a value. */
export function typedPartition(values: readonly (string | null)[], file: Expr, written: DType | undefined): Expr {
  try {
    const dtype = written && valueType(written);
    if (dtype)
      return listItem(
        literal(
          values.map((value) => (value === null ? null : parsed(value, dtype))),
          listOf(dtype),
        ),
        file,
      );
  } catch {
    // The folders decide.
  }
  return partitionColumn(values, file, false);
}
