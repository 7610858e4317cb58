import { invalidArgument, PintailError, quote } from "../errors.js";
import { entriesOf } from "../options/arguments.js";
import { and, call, check, isNull, notNull, retype } from "../plan/build.js";
import { INT64, STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { parseDType, splitTopLevel } from "../plan/parse-dtype.js";
import { describeField, type Field, field, type Table, toLabel, unknownColumn } from "../plan/table.js";
import { toCategory } from "../verbs/category/encode.js";
import type { OutputLayout, ResultColumn } from "./layout.js";

/** The name "category" does not say which categories: they are those of the input of that name, if it has any. */
function columnOf(label: string | null, name: unknown, input: Field | undefined): ResultColumn {
  if (name !== "category") return { label, dtype: parseDType(name) };
  return input?.expr.dtype.kind === "category" ? { label, dtype: input.expr.dtype } : { label, dtype: STR, categorize: true };
}

const NAME = String.raw`"(?:[^"\\]|\\.)*"`;
const unquoted = (name: string): string => (name.startsWith('"') ? JSON.parse(name) : name);

/** Cuts `*-a+z:int64` before each sign. Within a name or a dtype, a sign is an ordinary character. */
function termsOf(part: string, labels: readonly string[]): string[] {
  if (part.length > 1 && part[0] === "*") return ["*", ...termsOf(part.slice(1).trim(), labels)];
  if (!/^[-~]/.test(part)) return [part];
  // The longest name that the frame has, since a label may itself hold a sign.
  const ends = [...part.matchAll(new RegExp(`${NAME}|[-~+]|$`, "g"))].filter((end) => end.index > 0 && end[0][0] !== '"');
  const { index } = ends.findLast((end) => labels.includes(part.slice(1, end.index).trim())) ?? ends[0];
  return [part.slice(0, index).trim(), ...(index < part.length ? termsOf(part.slice(index), labels) : [])];
}

function parseSchema(option: string, schema: string, inputs: readonly Field[]): OutputLayout {
  let columns: ResultColumn[] = [];
  const dropped: string[] = [];
  const labels = inputs.map(({ label }) => label as string);
  let removing = "";
  for (const term of splitTopLevel(schema).flatMap((part) => termsOf(part, labels))) {
    const added = new RegExp(`^(\\+?)\\s*(${NAME}|[^-~":][^:]*):(.+)$`, "s").exec(term);
    if (term === "*") columns.push(...inputs.map(({ label, expr }) => ({ label: label ?? "0", dtype: expr.dtype })));
    else if (added) {
      const label = unquoted(added[2].trim());
      const made = columnOf(label, added[3].trim(), inputs[labels.indexOf(label)]);
      const old = added[1] ? columns.findIndex((column) => column.label === label) : -1;
      columns = old < 0 ? [...columns, made] : columns.with(old, made);
    } else if (/^[-~]./s.test(term) || (removing && term)) {
      // As in Fugue, `*-a,b` takes out both.
      const signed = /^[-~]/.test(term);
      if (signed) removing = term[0];
      const label = unquoted(term.slice(Number(signed)).trim());
      const have = columns.map((column) => column.label as string);
      if (removing === "-" && !have.includes(label)) throw unknownColumn(label, have);
      columns = columns.filter((column) => column.label !== label);
      dropped.push(label);
      continue;
    } else
      throw invalidArgument(`${option} has ${quote(term)} where "*", "name:dtype" or "-name" should be, as in "*,z:float64".`);
    removing = "";
  }
  return { series: false, columns, dropped };
}

function parseColumns(option: string, hint: unknown, inputs: readonly Field[]): OutputLayout {
  if (typeof hint === "string") return parseSchema(option, hint, inputs);
  if (Array.isArray(hint) && !hint.some(Array.isArray))
    return { series: false, positional: true, columns: hint.map((name, i) => columnOf(`c${i}`, name, inputs[i])) };
  const pairs = Array.isArray(hint) ? hint : entriesOf(hint);
  if (!pairs?.every((pair) => Array.isArray(pair) && pair.length === 2)) {
    const forms = 'a dtype, a list of dtypes, { name: dtype }, [name, dtype] pairs or a string such as "*,z:float64"';
    throw invalidArgument(`${option} takes ${forms}, not ${quote(hint)}.`);
  }
  const named = (label: string): Field | undefined => inputs.find((input) => input.label === label);
  return { series: false, columns: pairs.map(([label, name]) => columnOf(toLabel(label), name, named(toLabel(label)))) };
}

/** Whether a hint is one dtype. The colons and commas of a dtype all stand inside brackets. */
export function isDTypeHint(hint: unknown): hint is string {
  return (
    typeof hint === "string" && !/[*:,]/.test(hint.replace(/^(\s*(?:list|struct|decimal|datetime64))[<([][^*]*[>)\]]\s*$/s, "$1"))
  );
}

/** The value of `option`, read against the columns that the function gets. One dtype gives a Series named `label`. */
export function parseHint(option: string, hint: unknown, inputs: readonly Field[], label: string | null = null): OutputLayout {
  if (isDTypeHint(hint)) return { series: true, columns: [columnOf(label, hint, undefined)] };
  const layout = parseColumns(option, hint, inputs);
  if (!layout.columns.length) throw invalidArgument(`${option} names no columns.`);
  const seen = new Set<string | null>();
  for (const { label: name } of layout.columns) {
    if (seen.has(name))
      throw new PintailError(
        "DUPLICATE_LABEL",
        `${option} names the column ${quote(name)} twice. To change its dtype, write "*+${name}:dtype".`,
      );
    seen.add(name);
  }
  return layout;
}

/** A result's field, from the expression that holds its values on the rows of `table`. */
export function resultField(table: Table, column: ResultColumn, held: Expr): Field {
  const { label, dtype, categorize } = column;
  if (categorize) return field(label, toCategory(table, held));
  if (dtype.kind !== "category") return field(label, held);
  const unknown = and(notNull(held), isNull(call("list_position", [dtype.categories, held], INT64, { nullable: true })));
  const where = `" in ${describeField(column)}, which is not one of its categories. Hint the dtype of the values instead.`;
  return field(label, retype(check(held, unknown, "CALLBACK_FAILED", 'The function gave "', held, where), dtype));
}
