import { PintailError } from "../errors.js";
import { isArrayLike } from "../options/arguments.js";
import { commonType, type DType, FLOAT64, listOf, NULL, sameType, valueType } from "../plan/dtype.js";
import type { Field } from "../plan/table.js";
import { inferType, isPlainObject, storable } from "../plan/value.js";
import { toVector } from "../verbs/construct/tables.js";
import type { OutputLayout, ResultColumn } from "./layout.js";
import { Misfit, type OutputRows, type OutputValues } from "./outputs.js";

// The dtypes of a function's results, from a sample of them.

/** JavaScript has one kind of number, so whole ones in a sample promise nothing. */
function widened(dtype: DType): DType {
  if (dtype.kind === "list") return listOf(widened(dtype.item));
  if (dtype.kind === "struct")
    return { kind: "struct", fields: dtype.fields.map(({ name, dtype }) => ({ name, dtype: widened(dtype) })) };
  return dtype.kind === "int" ? FLOAT64 : dtype;
}

function holdsBigint(value: unknown): boolean {
  return typeof value === "bigint" || ((Array.isArray(value) || isPlainObject(value)) && Object.values(value).some(holdsBigint));
}

/** One column of one sampled result. */
interface Seen {
  readonly values: OutputValues;
  readonly guessed: boolean;
}

function dtypeOf(seen: readonly Seen[], input: Field | undefined): DType {
  const plain = seen.flatMap(({ values }) => (Array.isArray(values) ? values : []));
  const own = input?.expr.dtype ?? NULL;
  const dtypes = seen.map(({ values, guessed }) => {
    if (isArrayLike(values)) return Array.isArray(values) ? NULL : toVector(values).dtype;
    if (guessed) return widened(valueType(values.dtype));
    // Other categories are those of one call, and a later call has others.
    return sameType(values.dtype, own) ? own : valueType(values.dtype);
  });
  try {
    const inferred = inferType(plain);
    return storable(dtypes.reduce(commonType, plain.some(holdsBigint) ? inferred : widened(inferred)));
  } catch (error) {
    throw error instanceof PintailError ? new Misfit(`gave a wrong value: ${error.message}`) : error;
  }
}

export interface Sampled {
  readonly rows: OutputRows;
  readonly guessed?: boolean;
}

/** The layout of a Series named `label`. With no results to go by, it has the dtype `otherwise`. */
export function inferSeries(results: readonly Sampled[], label: string | null, otherwise: DType = FLOAT64): OutputLayout {
  const seen = results.flatMap(({ rows, guessed = false }) =>
    rows.length ? rows.columns.map((values) => ({ values, guessed })) : [],
  );
  return {
    series: true,
    inferred: true,
    columns: [{ label, dtype: seen.length ? dtypeOf(seen, undefined) : valueType(otherwise) }],
  };
}

/** The layout of a frame. With no results to go by, it has the columns of the input. */
export function inferFrame(results: readonly Sampled[], inputs: readonly Field[]): OutputLayout {
  const seen = new Map<string, Seen[]>();
  const filled = results.filter(({ rows }) => rows.length && rows.columns.length);
  for (const { rows, guessed = false } of filled.length ? filled : results) {
    for (const [i, values] of rows.columns.entries()) {
      const label = rows.labels?.[i] ?? String(i);
      if (!seen.has(label)) seen.set(label, []);
      seen.get(label)?.push({ values, guessed });
    }
  }
  const columns: ResultColumn[] = seen.size
    ? [...seen].map(([label, parts]) => ({
        label,
        dtype: dtypeOf(
          parts,
          inputs.find((input) => input.label === label),
        ),
      }))
    : inputs.map(({ label, expr }) => ({ label: label ?? "0", dtype: expr.dtype }));
  return { series: false, inferred: true, columns };
}
