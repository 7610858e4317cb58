import { call, cases, cast, not, text } from "../../plan/build.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { decimalText, jsonText } from "../text/json.js";
import { timeText } from "../time/print.js";

/** The text that Python prints. Without `rows`, a time is written on its own, in full. */
export function asText(x: Expr, rows?: Plan): Expr {
  switch (x.dtype.kind) {
    case "bool":
      return cases([
        [x, text("True")],
        [not(x), text("False")],
      ]);
    case "float":
      return call("float_text", [x], STR);
    case "datetime":
    case "timedelta":
      return timeText(x, rows);
    case "binary":
      return call("cast_decode", [x], STR, { nullable: true });
    case "list":
    case "struct":
      return jsonText(x);
    case "decimal":
      return decimalText(x);
    default:
      return cast(x, STR);
  }
}
