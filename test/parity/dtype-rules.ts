// Dtypes must equal pandas'. These rules are the only general exceptions; docs/differences.md has each.
// An exception for one case is a note at the end of its line: "## gives int64: reason".

/** A column or index level whose dtype is not the one that pandas has. */
export interface Mismatch {
  got: string;
  want: string;
  /** pandas' values. */
  values: unknown[];
  /** pandas' dtype there when the case runs on its plain inputs. */
  usual?: string;
  pandas?: string;
  family?: string;
}

const isInteger = (dtype: string) => /^u?int\d/.test(dtype);
const wasInteger = ({ got, want }: Mismatch) => isInteger(got) && want === "float64";

const RULES: Record<string, (mismatch: Mismatch) => boolean | undefined> = {
  "a gap turns pandas' integers into floats": (one) => wasInteger(one) && one.values.includes(null),
  "a gap turns pandas' booleans into objects": ({ got, want, values }) =>
    got === "bool" && want === "object" && values.includes(null),
  "one gap in a pivot turns all of pandas' columns into floats, even if it is then filled": (one) =>
    wasInteger(one) && /\.(unstack|pivot|pivot_table)\(/.test(one.pandas ?? ""),
  "in a random chain, a gap may have come and gone": (one) =>
    one.family?.startsWith("chains") && (wasInteger(one) || (one.got === "bool" && one.want === "object")),
  "in a random chain, pandas may give an empty result the dtype object": ({ family, want, values }) =>
    family?.startsWith("chains") && want === "object" && !values.length,
  "pandas holds lists, records, decimals, dates and bytes as objects": ({ got, want }) =>
    want === "object" && /^(list<|struct<|decimal\(|date$|binary$)/.test(got),
  "intervals are text": ({ got, want }) => got === "str" && want.startsWith("interval["),
  "with no values pandas cannot infer a dtype, and pintail gives the one that pandas has with values": ({ got, usual, values }) =>
    got === usual && values.every((value) => value === null),
};

export const isExcused = (mismatch: Mismatch): boolean => Object.values(RULES).some((applies) => applies(mismatch));
