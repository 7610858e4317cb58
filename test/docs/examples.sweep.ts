import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesUnder, runSnippet, type Snippet, typeErrors } from "./snippets.js";

// EXAMPLES=src/frame/text checks only that folder.
const files = filesUnder(process.env.EXAMPLES ?? "src", ".ts");

const snippets: Snippet[] = files.flatMap((file) => {
  const text = readFileSync(file, "utf8");
  return [...text.matchAll(/@example\n(.*?)\n *\*\//gs)].map((match) => ({
    where: `${file}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1].replace(/^ *\* ?/gm, ""),
  }));
});

/** The public members of a file's exported classes that have no example. An overload shares that of its first form. */
function undocumented(file: string): string[] {
  const classes = [...readFileSync(file, "utf8").matchAll(/^export (?:abstract )?class (\w+).*?^\}/gms)];
  return classes.flatMap(([body, owner]) => {
    const members = [
      ...body.matchAll(/(\/\*\*(?:(?!\*\/).)*\*\/\n(?: *\/\/[^\n]*\n)*)?^ {2}(?:static |async |get |override )*(\w+)[<(]/gms),
    ];
    const documented = new Set(members.filter(([, comment]) => comment?.includes("@example")).map(([, , name]) => name));
    return members
      .filter(([, , name]) => name !== "constructor" && !documented.has(name))
      .map(([, , name]) => `${file}: ${owner}.${name}`);
  });
}

test("every public method has a doc comment with an example", () => {
  expect(files.filter((file) => /^src[\\/]frame/.test(file)).flatMap(undocumented)).toEqual([]);
});

test("the examples type-check", () => {
  expect(typeErrors(snippets)).toBe("");
});

test.each(snippets)("the example at $where runs", (snippet) => runSnippet(snippet));
