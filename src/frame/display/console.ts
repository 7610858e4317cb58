import { printable } from "../../display/cells.js";
import { type FirstRows, firstOf } from "../../display/first-rows.js";
import { frameText } from "../../display/text.js";
import { getOption } from "../../options/options.js";
import { dtypeName, INT64 } from "../../plan/dtype.js";
import type { Field } from "../../plan/table.js";
import { buildVector } from "../../plan/vector.js";
import { DataFrame } from "../dataframe.js";
import { Index } from "../index-class.js";
import { LocalFrame, localState } from "../local-frame.js";
import { tableOf } from "../operands.js";
import { Scalar } from "../scalar.js";
import { Series } from "../series.js";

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

export function firstLocalRows(local: object): FirstRows {
  const { length, index, columns } = localState(local);
  const { data, more } = firstOf({ length, index, columns }, getOption("display.max_rows"));
  return {
    data: index.length ? data : { ...data, index: [{ label: null, vector: buildVector(INT64, data.length, BigInt) }] },
    more,
  };
}

function localTable(local: object): string {
  const { data, more } = firstLocalRows(local);
  return frameText(data) + (more ? `\n\n[Showing only the first ${data.length} of ${localState(local).length} rows]` : "");
}

/** Adds a method that a runtime or a kernel calls, and that is no part of the class's type. */
export function defineHook<T>(type: { readonly prototype: T }, keys: readonly PropertyKey[], hook: (self: T) => unknown): void {
  function value(this: T): unknown {
    return hook(this);
  }
  for (const key of keys) Object.defineProperty(type.prototype, key, { value, configurable: true, writable: true });
}

export function describeWith<T>(type: { readonly prototype: T }, describe: (self: T) => string): void {
  defineHook(type, [Symbol.for("nodejs.util.inspect.custom"), "toString"], describe);
}

describeWith<object>(DataFrame, (self) => lazyTable("DataFrame", "df", self));
describeWith<object>(Series, (self) => lazyTable("Series", "series", self));
describeWith<object>(
  Index,
  (self) => `Index { ${listed(tableOf(self).index)} }\nLazy: use \`await index.toList()\` to see the labels.`,
);
describeWith<Scalar>(Scalar, (self) => `Scalar { ${self.dtype} }\nLazy: await it to see the value.`);
describeWith<object>(LocalFrame, localTable);
