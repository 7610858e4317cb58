import { printable } from "../../display/cells.js";
import { type FirstRows, firstOf } from "../../display/first-rows.js";
import { frameText } from "../../display/text.js";
import { getOption } from "../../options/options.js";
import { dtypeName, INT64 } from "../../plan/dtype.js";
import type { Field } from "../../plan/table.js";
import { buildVector } from "../../plan/vector.js";
import type { LocalData } from "../../verbs/construct/local.js";
import { tableOf } from "../operands.js";

// What `console.log` prints. It cannot wait for a query, so a lazy object describes itself.

const MOST_LISTED = 60;

function listed(fields: readonly Field[]): string {
  const shown = fields
    .slice(0, MOST_LISTED)
    .map(({ label, expr }) => `${label === null ? "" : `${printable(label)}: `}${dtypeName(expr.dtype)}`);
  return [...shown, ...(fields.length > MOST_LISTED ? [`... ${fields.length - MOST_LISTED} more`] : [])].join(", ");
}

function lazyTable(kind: string, variable: string, labelled: object): string {
  const { index, columns } = tableOf(labelled);
  return `${kind} { ${listed(columns)} }\nIndex { ${listed(index)} }\nLazy: use \`await ${variable}.show()\` to see the rows.`;
}

export const describeFrame = (df: object): string => lazyTable("DataFrame", "df", df);

export const describeSeries = (series: object): string => lazyTable("Series", "series", series);

export const describeIndex = (index: object): string =>
  `Index { ${listed(tableOf(index).index)} }\nLazy: use \`await index.toList()\` to see the labels.`;

export const describeScalar = ({ dtype }: { readonly dtype: string }): string =>
  `Scalar { ${dtype} }\nLazy: await it to see the value.`;

/** As many rows of a LocalFrame as `display.max_rows` allows, numbered from 0 if it has no index. */
export function firstLocalRows({ length, index, columns, columnAxis }: LocalData): FirstRows {
  const { data, more } = firstOf({ length, index, columns, columnAxis }, getOption("display.max_rows"));
  return {
    data: index.length ? data : { ...data, index: [{ label: null, vector: buildVector(INT64, data.length, BigInt) }] },
    more,
  };
}

export function describeLocal(local: LocalData): string {
  const { data, more } = firstLocalRows(local);
  return frameText(data) + (more ? `\n\n[Showing only the first ${data.length} of ${local.length} rows]` : "");
}

/** Adds a method that a runtime or a kernel calls, and that is no part of the class's type. */
export function defineHook<T>(type: { readonly prototype: T }, keys: readonly PropertyKey[], hook: (self: T) => unknown): void {
  function value(this: T): unknown {
    return hook(this);
  }
  for (const key of keys) Object.defineProperty(type.prototype, key, { value, configurable: true, writable: true });
}

/** Sets the text that `console.log` and `String` give for the instances of a class. */
export function describeWith<T>(type: { readonly prototype: T }, describe: (self: T) => string): void {
  defineHook(type, [Symbol.for("nodejs.util.inspect.custom"), "toString"], describe);
}
