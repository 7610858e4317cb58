import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { functionTable, TABLE_FILE } from "../../scripts/function-table.mjs";
import { parseTemplates } from "../../scripts/sql-templates.mjs";

describe("the table of functions", () => {
  const term = (signature) => [signature, "f({a})", "term"];

  test("is current: `npm run functions` rewrites it", () => {
    expect(readFileSync(TABLE_FILE, "utf8").replaceAll("\r\n", "\n")).toBe(functionTable());
  });

  test("has the arity, and the precedence in each dialect that has the function", () => {
    const table = functionTable({
      common: { f: term("a, ...rest") },
      duckdb: { g: term("") },
      spark: { f: ["a, ...rest", "-{a}", "loose"] },
    });
    expect(table).toContain(`f: { arity: "1+"; duckdb: "term"; spark: "loose" };`);
    expect(table).toContain(`g: { arity: 0; duckdb: "term" };`);
  });

  test("refuses dialects that disagree", () => {
    expect(() => functionTable({ common: { f: term("a") }, duckdb: {}, spark: { f: term("a, b") } })).toThrow("takes 1 arg");
    expect(() => functionTable({ common: {}, duckdb: {}, spark: { f: term("a") } })).toThrow("no form for DuckDB");
  });
});

describe("a template's precedence", () => {
  const parsed = (declared, sql) => parseTemplates(`-- f(a, b)${declared}: a function.\n${sql}\n`)[0].precedence;

  test.each([
    ["", "f({a} + {b})", "term"],
    ["", "case when {a} then ') + (' end", "term"],
    [" [additive]", "{a} - {b}", "additive"],
    [" [predicate]", "{a} is not null", "predicate"],
    [" [loose]", "{a} * {b}", "loose"],
  ])("is read from the header%s above %s", (declared, sql, precedence) => {
    expect(parsed(declared, sql)).toBe(precedence);
  });

  test.each([
    ["", "{a} + {b}", "additive"],
    ["", "f({a}) || f({b})", "loose"],
    [" [multiplicative]", "{a} + {b}", "additive"],
    [" [additive]", "{a} + {b} = 0", "loose"],
    [" [tight]", "{a} * {b}", "multiplicative"],
  ])("is refused if the header%s does not fit %s", (declared, sql, fitting) => {
    expect(() => parsed(declared, sql)).toThrow(`"-- f(a, b) [${fitting}]:"`);
  });
});
