// Writes src/plan/function-table.ts from the headers in sql-templates/: npm run functions
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { readTemplates } from "./sql-templates.mjs";

export const TABLE_FILE = fileURLToPath(new URL("../src/plan/function-table.ts", import.meta.url));

/** As a type: `2` for exactly two arguments, `"1+"` for one or more. */
function arityOf(signature) {
  const count = signature ? signature.split(",").length : 0;
  return signature.includes("...") ? `"${count - 1}+"` : String(count);
}

/** The text of the table for these templates. Throws if the dialects disagree on which functions there are, or on their arguments. */
export function functionTable({ common, ...dialects } = readTemplates()) {
  const names = new Set([common, ...Object.values(dialects)].flatMap(Object.keys));
  const rows = [...names].sort().map((name) => {
    const forms = Object.keys(dialects)
      .sort()
      .map((dialect) => [dialect, dialects[dialect][name] ?? common[name]])
      .filter(([, template]) => template);
    const [arity, other] = new Set(forms.map(([, [signature]]) => arityOf(signature)));
    if (other) throw new Error(`The SQL template ${name} takes ${arity} arguments in one dialect and ${other} in another.`);
    if (!name.startsWith("spark_") && forms.every(([dialect]) => dialect === "spark"))
      throw new Error(`The SQL template ${name} has no form for DuckDB. Add one, or name it spark_${name}.`);
    const precedences = forms.map(([dialect, [, , precedence]]) => `${dialect}: "${precedence}"`);
    return `  ${name}: { arity: ${arity}; ${precedences.join("; ")} };\n`;
  });
  return `// Written by \`npm run functions\` from sql-templates/. Do not edit it; after a merge conflict, run that again.

/** Each template's number of arguments, and its precedence in each dialect that has it. */
export interface FunctionTable {
${rows.join("")}}
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(TABLE_FILE, functionTable());
