import { printable } from "../display/cells.js";
import type { RunOptions } from "../engine/engine.js";
import { quote } from "../errors.js";
import { fetchArrays } from "../frame/run.js";
import { compare, int } from "../plan/build.js";
import { countAlong, sortKey } from "../plan/order.js";
import { filterRows } from "../plan/rows.js";
import type { Table } from "../plan/table.js";
import type { Count } from "./count.js";
import { casesOf } from "./failure-cases.js";
import type { ValidationRule } from "./rules.js";

const MOST_RULES = 10;
const MOST_CASES = 3;

const counted = (count: number, noun: string): string => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
const shortened = (text: string): string => (text.length > 200 ? `${text.slice(0, 197)}...` : text);

/** A rule and its count, on one line. */
export function countLine({ rule, failures }: Count, preview = ""): string {
  const { column, check, test, error } = rule;
  const place = [...("key" in rule ? [`key ${quote(rule.key)}`] : []), ...(column === null ? [] : [`column ${quote(column)}`])];
  const amount = counted(failures, test.kind === "group" ? "failing group" : "failure");
  const found = test.kind !== "whole" ? amount + preview : wholeFailure(check, test.value);
  return printable(`${[...place, shortened(check)].join(", ")}: ${found}${error ? `. ${error}` : ""}`);
}

const LAYOUT = new Map([
  ["required", "the frame has no such column"],
  ["strict", "the schema has no such column"],
  ["ordered", "it is out of order"],
]);

function wholeFailure(check: string, value: string | false): string {
  if (value === false) return "failed";
  return LAYOUT.get(check) ?? shortened(check.startsWith("dtype(") ? `the dtype is ${value}` : value);
}

/** The first few failure cases of each rule, as text. One query fetches them all. */
async function examples(
  input: Table,
  rules: readonly ValidationRule[],
  options: RunOptions,
): Promise<Map<ValidationRule, string[]>> {
  const found = new Map(rules.map((rule): [ValidationRule, string[]] => [rule, []]));
  if (!rules.length) return found;
  const { rows, rule, position, label, value, reason } = casesOf(input, rules);
  const first = compare("lt", countAlong(rows, [sortKey(position)], [rule]), int(MOST_CASES));
  const outputs = Object.entries({ rule, label, value, reason }).map(([name, expr]) => ({ name, expr }));
  const query = { rows: filterRows(rows, first), order: [sortKey(rule), sortKey(position)], outputs };
  const [numbers, labels, values, reasons] = (await fetchArrays(query, options)).arrays;
  for (const [i, number] of numbers.entries()) {
    const own = rules[number as number];
    const place = own.test.kind === "row" ? ` at index ${quote(labels[i])}` : "";
    found.get(own)?.push(`${quote(values[i])}${place}${reasons[i] ? ` (${shortened(reasons[i] as string)})` : ""}`);
  }
  return found;
}

/** The message of a SchemaError: short, whatever the number of failures. */
export async function failureMessage(
  { input, title }: { readonly input: Table; readonly title: string },
  length: number,
  failing: readonly Count[],
  options: RunOptions,
): Promise<string> {
  const shown = failing.slice(0, MOST_RULES);
  const withCases = shown.map(({ rule }) => rule).filter(({ test }) => test.kind !== "whole");
  const found = await examples(input, withCases, options);
  const lines = shown.map((count) => {
    const cases = found.get(count.rule) ?? [];
    return countLine(count, cases.length ? `: ${cases.join(", ")}${count.failures > cases.length ? ", ..." : ""}` : "");
  });
  if (failing.length > shown.length) lines.push(`and ${counted(failing.length - shown.length, "more check")}`);
  return [
    `The frame of ${counted(length, "row")} fails ${counted(failing.length, "check")} of ${title}:`,
    ...lines.map((line) => `  ${line}`),
    "The error's report has every failure, in counts and failureCases.",
  ].join("\n");
}
