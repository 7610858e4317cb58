import { int, listFrom, listItem, literal, nullOf, or } from "../plan/build.js";
import { INT64, OBJECT, STR, sameType } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { countAlong, rowPosition, sortKey } from "../plan/order.js";
import type { Plan } from "../plan/relation.js";
import { Carrier, filterRows, groupRows, repeatRows, unionRows } from "../plan/rows.js";
import { exprsOf, field, type Table } from "../plan/table.js";
import { choose } from "../verbs/construct/labelled-rows.js";
import { localTable, toVector, withDefaultIndex } from "../verbs/construct/tables.js";
import { convert } from "../verbs/convert.js";
import { asText } from "../verbs/elementwise/as-text.js";
import { labelOf, type RowTest, tupleOf, type ValidationRule } from "./rules.js";

/** One row for each failure. */
export interface Cases {
  readonly rows: Plan;
  /** The position of the rule in its list. */
  readonly rule: Expr;
  /** Orders the failures of one rule. */
  readonly position: Expr;
  /** The label of the failing row; null for a failure that belongs to no row. */
  readonly label: Expr;
  readonly value: Expr;
  readonly reason: Expr;
}

/** The values in one dtype: their own if they share it, and else `object`, so that no integer is rounded. */
function alike(values: readonly Expr[]): Expr[] {
  if (values.every(({ dtype }) => sameType(dtype, values[0].dtype))) return [...values];
  return values.map((value) => convert(value.dtype.kind === "binary" ? asText(value) : value, OBJECT));
}

/** The failures of all row tests, in one scan: each failing row is repeated once for each test. */
function ofRows(input: Table, tests: readonly (readonly [number, RowTest])[]): Cases {
  const flags = tests.map(([, { failed }]) => failed);
  const values = alike(tests.map(([, { value }]) => value));
  const reasons = tests.map(([, { reason }]) => reason ?? nullOf(STR));
  const carrier = new Carrier(filterRows(input.rows, or(...flags)));
  const [position, label] = [rowPosition(input), labelOf(input)].map(carrier.carry);
  const carried = [flags, tests.map(([rule]) => int(rule)), values, reasons].map((options) => options.map(carrier.carry));
  const repeated = repeatRows(carrier, int(tests.length));
  const [failed, rule, value, reason] = carried.map((options) => choose(repeated.position, options));
  return { rows: filterRows(repeated, failed), rule, position, label, value, reason };
}

/** The failure cases of rules that are known to fail. */
export function casesOf(input: Table, rules: readonly ValidationRule[]): Cases {
  const rowless = { label: nullOf(labelOf(input).dtype), reason: nullOf(STR) };
  const perRow: [number, RowTest][] = [];
  const whole: [number, unknown][] = [];
  const parts: Cases[] = [];
  for (const [i, { test }] of rules.entries()) {
    if (test.kind === "row") perRow.push([i, test]);
    else if (test.kind === "whole") whole.push([i, test.value]);
    else if (test.kind === "derived") {
      const { table, failed } = test;
      const rows = filterRows(table.rows, failed);
      parts.push({ ...rowless, rows, rule: int(i), position: countAlong(rows, table.order), value: labelOf(table) });
    } else {
      const { rows: groups, keys, values } = groupRows(input.rows, test.keys, [test.failed]);
      const rows = filterRows(groups, values[0]);
      const order = keys.map((key) => sortKey(key));
      parts.push({ ...rowless, rows, rule: int(i), position: countAlong(rows, order), value: tupleOf(keys) });
    }
  }
  if (perRow.length) parts.push(ofRows(input, perRow));
  if (whole.length || !parts.length) {
    const vectors = [
      toVector(
        whole.map(([rule]) => rule),
        INT64,
      ),
      toVector(
        whole.map(([, value]) => value),
        whole.length ? undefined : OBJECT,
      ),
    ];
    const local = localTable(vectors.map((vector, i) => ({ label: i ? "value" : "rule", vector })));
    const [rule, value] = exprsOf(local.columns);
    parts.push({ ...rowless, rows: local.rows, rule, position: int(0), value });
  }
  if (parts.length === 1) return parts[0];
  const values = alike(parts.map(({ value }) => value));
  const union = unionRows(
    parts.map(({ rows, rule, position, label, reason }, i) => ({
      rows,
      exprs: [rule, convert(position, INT64), label, values[i], reason],
    })),
  );
  const [rule, position, label, value, reason] = union.columns;
  return { rows: union, rule, position, label, value, reason };
}

/** The frame that users get: by rule, and then in row order. */
export function casesTable(input: Table, rules: readonly ValidationRule[]): Table {
  const { rows, rule, position, label, value } = casesOf(input, rules);
  const ofRule = (name: "column" | "check"): Expr => {
    const texts = rules.map((each) => literal(each[name], STR));
    return texts.length ? listItem(listFrom(texts, STR), rule) : nullOf(STR);
  };
  return withDefaultIndex({
    rows,
    order: [sortKey(rule), sortKey(position)],
    index: [],
    uniqueIndex: true,
    columns: [
      field("column", ofRule("column")),
      field("check", ofRule("check")),
      field("index", label),
      field("failureCase", value),
    ],
  });
}
