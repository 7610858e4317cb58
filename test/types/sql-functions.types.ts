import { aggregate, call, isCall, windowCall } from "../../src/plan/build.js";
import { INT64 } from "../../src/plan/dtype.js";
import type { Call, Expr, Window } from "../../src/plan/expr.js";
import { type FunctionTaking, functionSet } from "../../src/plan/functions.js";
import type { Plan } from "../../src/plan/relation.js";
import type { CoversSpark } from "../../src/sql/spark/passes/restate.js";
import { attempt, type SparkRule, type SparkRules, sparkCall } from "../../src/sql/spark/passes/rule.js";

declare const x: Expr;
declare const many: Expr[];
declare const rows: Plan;
declare const node: Call;
declare const window: Window;
declare const rule: SparkRule;

call("add", [x, x], INT64);
call("coalesce", many, INT64);
call("in", [x, ...many], INT64);
call("from_nested {}", [x], INT64);
aggregate("count_rows", [], INT64);
windowCall("lag", [x, x], INT64, { rows });
sparkCall("spark_try_add", [x, x], INT64);

// Names.
// @ts-expect-error: misspelt
call("substract", [x, x], INT64);
// @ts-expect-error: misspelt
aggregate("avg", [x], INT64);
// @ts-expect-error: misspelt
windowCall("rownumber", [], INT64, { rows });
// @ts-expect-error: misspelt
isCall(x, "isnull");
// @ts-expect-error: misspelt
functionSet("min", "maximum");
// @ts-expect-error: misspelt
node.fn === "isnull";
// @ts-expect-error: misspelt
window.fn === "rownumber";
// @ts-expect-error: a rule for no function
({ substract: rule }) satisfies SparkRules;

// A window's function may also be JavaScript's, which no template stands for.
window.fn === "external_7" || window.fn === "cumsum";
// @ts-expect-error: a kernel
windowCall("cumsum", [x], INT64, { rows });
// @ts-expect-error: only a window is external
node.fn === "external_7";

// Numbers of arguments.
// @ts-expect-error: too few
call("add", [x], INT64);
// @ts-expect-error: too many
aggregate("sum", [x, x], INT64);
// @ts-expect-error: too few
windowCall("lag", [x], INT64, { rows });
// @ts-expect-error: an unknown number
call("add", many, INT64);
// @ts-expect-error: at least one
call("in", [], INT64);
// @ts-expect-error: a conversion takes one
call("from_nested {}", [x, x], INT64);
// @ts-expect-error: they fit only one of the two
call(x.nullable ? "abs" : "add", [x], INT64);
// @ts-expect-error: it takes two
"add" satisfies FunctionTaking<1>;

// Dialects.
// @ts-expect-error: DuckDB lacks it
call("spark_try_add", [x, x], INT64);
// @ts-expect-error: Spark lacks it
sparkCall("code_number", [x], INT64);
// @ts-expect-error: Spark has only a rule for it, and what a rule builds is not restated
attempt("time_parse", [x, x], INT64);

declare const covering: CoversSpark;
const { text_compose: _, ...lacking } = covering;
// @ts-expect-error: Spark has no template, rule or declared refusal for text_compose
lacking satisfies CoversSpark;
