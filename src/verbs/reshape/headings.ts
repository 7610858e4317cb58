import { PintailError } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { aggregate, and, compare, isNull, literal, when } from "../../plan/build.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr, Physical, SortKey } from "../../plan/expr.js";
import { type LabelParts, labelOfValue } from "../../plan/label-parts.js";
import type { Plan } from "../../plan/relation.js";
import { groupRows, sliceRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { field } from "../../plan/table.js";
import { fromPhysical } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import { resolvedTypes } from "../construct/local.js";
import { plain } from "../convert.js";
import { asText } from "../elementwise/as-text.js";
import type { Fetch } from "../queries.js";

// Rows become columns in two steps: one small query finds the headings, and a lazy aggregation fills the cells.

/** A row that becomes a column. */
export interface Heading {
  /** The keys' values, and each as text. */
  readonly values: readonly Physical[];
  readonly labels: readonly string[];
  /** The values of whatever else was asked for. */
  readonly facts: readonly Physical[];
}

/** Rows in an order, with some keys and other expressions on them. */
export interface OrderedKeys extends Pick<Table, "rows" | "order"> {
  readonly keys: readonly Expr[];
  readonly facts: readonly Expr[];
}

/** One row for each distinct key. `order` and `facts` are expressions over aggregates and the keys. */
export function groupInOrder(input: Plan, keys: readonly Expr[], order: readonly SortKey[], facts: readonly Expr[]): OrderedKeys {
  const grouped = groupRows(input, keys, [...order.map(({ expr }) => expr), ...facts]);
  return {
    rows: grouped.rows,
    order: order.map((key, i) => ({ ...key, expr: grouped.values[i] })),
    keys: grouped.keys,
    facts: grouped.values.slice(order.length),
  };
}

/** The rows as headings. No more are fetched than `compute.max_rows` allows, beside `spare` that do not count. */
export async function fetchHeadings(method: string, source: OrderedKeys, fetch: Fetch, spare = 0): Promise<Heading[]> {
  const { order, keys, facts } = source;
  const limit = getOption("compute.max_rows");
  const rows = limit === null ? source.rows : sliceRows(source.rows, order, 0, limit + spare + 1);
  const texts = keys.map(plain).map((key) => (key.dtype.kind === "object" ? key : asText(key)));
  const outputs = [...keys, ...texts, ...facts].map((expr) => ({ name: "value", expr }));
  const { length, vectors } = await fetch({ rows, order, outputs });
  if (limit !== null && length > limit + spare) {
    throw new PintailError(
      "LIMIT_EXCEEDED",
      `${method} would turn more than ${limit} rows into columns. Filter them first, or raise the option "compute.max_rows" (null sets no limit).`,
    );
  }
  return Array.from({ length }, (_, row) => {
    const held = vectors.map((vector) => physicalAt(vector, row));
    return {
      values: held.slice(0, keys.length),
      labels: texts.map(({ dtype }, i) => labelOfValue(fromPhysical(held[keys.length + i], dtype))),
      facts: held.slice(2 * keys.length),
    };
  });
}

/** The parts of each heading's label, for the first of its keys. Their categories are fetched, so that no label refers to a plan. */
export async function headingParts(headings: readonly Heading[], keys: readonly Expr[], fetch: Fetch): Promise<LabelParts[]> {
  const dtypes = await resolvedTypes(
    keys.map((key) => field(null, key)),
    fetch,
  );
  return headings.map(({ values, labels }) => dtypes.map((dtype, i) => ({ dtype, value: values[i], text: labels[i] })));
}

/** True in the rows that belong under a heading. */
export function isUnder({ values }: Heading, keys: readonly Expr[]): Expr {
  return and(
    ...keys.map((key, i) =>
      values[i] === null ? isNull(key) : compare("eq", plain(key), literal(values[i], valueType(key.dtype))),
    ),
  );
}

/** Over aggregates: `value` in the one row of a group where `condition` holds. */
export function cell(condition: Expr, value: Expr): Expr {
  return aggregate("max", [when(condition, value)], value.dtype, { finite: value.finite });
}
