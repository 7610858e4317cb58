import { printable } from "../../display/cells.js";
import { frameText } from "../../display/text.js";
import { getOption } from "../../options/options.js";
import { dtypeName, INT64 } from "../../plan/dtype.js";
import type { Field } from "../../plan/table.js";
import { buildVector, sliceVector } from "../../plan/vector.js";
import type { LocalColumn } from "../../verbs/construct.js";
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

function localTable(local: object): string {
  const { length, index, columns } = localState(local);
  const shown = Math.min(length, getOption("display.max_rows") ?? length);
  const cut = ({ label, vector }: LocalColumn): LocalColumn => ({ label, vector: sliceVector(vector, 0, shown) });
  const levels = index.length ? index.map(cut) : [{ label: null, vector: buildVector(INT64, shown, BigInt) }];
  return (
    frameText({ length: shown, index: levels, columns: columns.map(cut) }) +
    (shown < length ? `\n\n[Showing only the first ${shown} of ${length} rows]` : "")
  );
}

const DESCRIPTIONS: readonly (readonly [{ readonly prototype: object }, (self: never) => string])[] = [
  [DataFrame, (self: object) => lazyTable("DataFrame", "df", self)],
  [Series, (self: object) => lazyTable("Series", "series", self)],
  [Index, (self: object) => `Index { ${listed(tableOf(self).index)} }\nLazy: use \`await index.toList()\` to see the labels.`],
  [Scalar, (self: Scalar) => `Scalar { ${self.dtype} }\nLazy: await it to see the value.`],
  [LocalFrame, localTable],
];

for (const [{ prototype }, describe] of DESCRIPTIONS) {
  function value(this: never): string {
    return describe(this);
  }
  for (const key of [Symbol.for("nodejs.util.inspect.custom"), "toString"])
    Object.defineProperty(prototype, key, { value, configurable: true, writable: true });
}
