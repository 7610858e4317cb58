import { invalidArgument, PintailError } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { call, listItem, notNull, text } from "../../plan/build.js";
import { type DType, dtypeName, INT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { parseDType } from "../../plan/parse-dtype.js";
import type { Plan } from "../../plan/relation.js";
import { Carrier, filterRows, groupRows, repeatRows, sliceRows } from "../../plan/rows.js";
import { type Field, field } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector.js";
import { convert } from "../convert.js";
import type { Fetch } from "../queries.js";

/** Refuses more columns than `compute.max_rows` allows. */
export function checkColumnCount(method: string, count: number, advice: string): void {
  const limit = getOption("compute.max_rows");
  if (limit === null || count <= limit) return;
  throw new PintailError(
    "LIMIT_EXCEEDED",
    `${method} would make more than ${limit} columns. Raise the option "compute.max_rows", or ${advice}.`,
  );
}

function indicatorType(name: unknown): DType {
  const dtype = parseDType(name);
  if (isNumeric(dtype)) return dtype;
  throw invalidArgument(`The dtype of dummies must be bool or a number, not ${dtypeName(dtype)}.`);
}

/** A column for each text that occurs in the lists `tags`. */
export async function tagDummies(rows: Plan, tags: Expr, dtypeName: unknown, fetch: Fetch): Promise<Field[]> {
  const dtype = indicatorType(dtypeName);
  const carrier = new Carrier(rows);
  const list = carrier.carry(tags);
  const items = repeatRows(carrier, call("list_length", [tags], INT64));
  const tag = listItem(list, items.position);
  const limit = getOption("compute.max_rows");
  const grouped = groupRows(filterRows(items, notNull(tag)), [tag], []);
  const order = [sortKey(grouped.keys[0])];
  const batch = await fetch({
    rows: sliceRows(grouped.rows, order, 0, limit === null ? null : limit + 1),
    order,
    outputs: [{ name: "tag", expr: grouped.keys[0] }],
  });
  checkColumnCount("str.getDummies", batch.length, "keep only the commoner tags");
  return (vectorToArray(batch.vectors[0]) as string[]).map((label) =>
    field(label, convert(notNull(call("list_position", [tags, text(label)], INT64, { nullable: true })), dtype)),
  );
}
