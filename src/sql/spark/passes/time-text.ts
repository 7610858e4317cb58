import { cases, coalesce, int, isCall, isLiteral, listFrom, listItem, text } from "../../../plan/build.js";
import { STR } from "../../../plan/dtype.js";
import type { Call, Expr } from "../../../plan/expr.js";
import { changed } from "./rule.js";

// Reading times of no given format takes the longest expression that a verb builds, and the time that Spark needs to
// analyse a statement grows faster than its length.

/** Whether the text is cut from a time that fits a pattern. As a number, it is a few digits or nothing. */
export function isTimeField(x: Expr): boolean {
  if (x.kind !== "call") return false;
  if (x.fn === "concat") return x.args.every(isTimeField);
  return x.fn === "time_pad_right" ? isTimeField(x.args[0]) : x.fn === "time_group";
}

/** The readings that a value tries in turn, if that is all it does. */
function readingsIn(value: Expr): readonly Call[] | null {
  const tried = isCall(value, "coalesce") ? value.args : [value];
  return tried.every((one): one is Call => isCall(one, "spark_time_parse")) ? tried : null;
}

/** A choice between many formats for one text, as a few readings that choose their patterns. Null for any other CASE. */
export function choosingPatterns({ args }: Call): Expr | null {
  const branches = args.filter((_, i) => i % 2).map(readingsIn);
  if (branches.length < 2 || !isLiteral(args[args.length - 1], null) || !branches.every((one) => one !== null)) return null;
  const [[model]] = branches;
  if (branches.flat().some((reading) => reading.args[0] !== model.args[0])) return null;
  const chosen = cases(branches.map((_, i) => [args[2 * i], int(i)]));
  const reading = (turn: number): Expr => {
    const choice = (position: number, absent: string): Expr =>
      listItem(
        listFrom(
          branches.map((tried) => tried[turn]?.args[position] ?? text(absent)),
          STR,
        ),
        chosen,
      );
    // A branch with fewer formats gets a pattern that matches nothing.
    return changed(model, { args: [model.args[0], choice(1, "(?!)"), choice(2, "")] });
  };
  return coalesce(...Array.from({ length: Math.max(...branches.map(({ length }) => length)) }, (_, turn) => reading(turn)));
}
