import { coalesce, compare, concatText, countWhere, int, isLiteral, TRUE, text } from "../plan/build.js";
import { STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { exprsOf, type Field, type Table } from "../plan/table.js";
import { plain } from "../verbs/convert.js";
import { asText } from "../verbs/elementwise/as-text.js";
import { tryAstype } from "../verbs/elementwise/astype.js";
import { labelValue } from "../verbs/selection/label-value.js";

// A schema applied to a frame is a list of rules. All are stated on the frame's own rows, so one aggregation counts them.

/** Each row passes or fails. */
export interface RowTest {
  readonly kind: "row";
  /** Never null, and true only where `tested` is. */
  readonly failed: Expr;
  readonly tested: Expr;
  /** The failure case. */
  readonly value: Expr;
  /** Text that says what is wrong with it. */
  readonly reason?: Expr;
  /** For uniqueness, whose count needs only a grouping by `keys`, and not the window in `failed`. */
  readonly duplicates?: { readonly keys: readonly Expr[]; readonly sparesOne: boolean };
}

/** The frame passes or fails as a whole. */
export interface WholeTest {
  readonly kind: "whole";
  /** Over aggregates. */
  readonly failed: Expr;
  readonly value: string | false;
}

/** Each group passes or fails. */
export interface GroupTest {
  readonly kind: "group";
  readonly keys: readonly Expr[];
  /** Both are over aggregates. */
  readonly failed: Expr;
  readonly tested: Expr;
}

/** A callback gave verdicts on rows of its own making, such as those of `valueCounts`. */
export interface DerivedTest {
  readonly kind: "derived";
  readonly table: Table;
  readonly failed: Expr;
}

export type Test = RowTest | WholeTest | GroupTest | DerivedTest;

export interface ValidationRule {
  readonly column: string | null;
  readonly check: string;
  readonly test: Test;
  readonly error?: string;
  readonly tolerance?: number;
  readonly raiseWarning?: boolean;
  /** Its failing rows are dropped, and do not fail `validate`. */
  readonly drops?: boolean;
  /** Under `validateBy`: the key whose schema it comes from. */
  readonly key?: unknown;
}

/** The rows that a schema applies to. */
export interface RuleScope {
  readonly mask: Expr;
  /** The keys of `validateBy`, on which alone `mask` depends. */
  readonly by: readonly Expr[];
  /** Whether `mask` may hold several keys, each of which is validated by itself. */
  readonly perKey: boolean;
}

export const ALL_ROWS: RuleScope = { mask: TRUE, by: [], perKey: false };

export interface Compiled {
  readonly input: Table;
  /** The same rows, with defaults filled in, dtypes coerced and unwanted columns dropped. */
  readonly output: Table;
  readonly rules: readonly ValidationRule[];
  /** How a message names what was applied. */
  readonly title: string;
}

/** Over aggregates: whether the schema applies at all. That of a key which no row has does not. */
export function applies({ mask }: RuleScope): Expr {
  return isLiteral(mask, true) ? TRUE : compare("gt", countWhere(mask), int(0));
}

/** A failure that is known without reading the data. */
export function fault(scope: RuleScope, column: string | null, check: string, value: string): ValidationRule {
  return { column, check, test: { kind: "whole", failed: applies(scope), value } };
}

/** One value as it is, and several as a list. */
export function tupleOf(exprs: readonly Expr[]): Expr {
  return labelValue(exprs.map((expr) => ({ label: null, expr: plain(expr) })));
}

export const labelOf = ({ index }: Table): Expr => tupleOf(exprsOf(index));

/** Some of a row's cells as text: `low=5, high=3`. */
export function cellsText(fields: readonly Field[]): Expr {
  const shown = (cell: Field): Expr =>
    plain(cell.expr).dtype.kind === "object" ? tryAstype(cell, STR) : asText(plain(cell.expr));
  const parts = fields.flatMap((cell, i) => [`${i ? ", " : ""}${cell.label}=`, coalesce(shown(cell), text("null"))]);
  return parts.length ? concatText(...parts) : text("");
}
