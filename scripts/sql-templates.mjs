// Reads and checks the files of sql-templates/, and serves them to esbuild and to Vitest as src/sql/template-texts.js.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../sql-templates", import.meta.url));

const TEMPLATE = /^-- (\w+)\(([^)]*)\)(?: \[(.*?)\])?:.*\n((?:.+\n?)+)/gm;

/** Whether the text is one term: a call, a CASE, a list or a hole, with no operator outside it. */
function isTerm(sql) {
  let depth = 0;
  let outside = "";
  for (const [token] of sql.matchAll(/'(?:[^']|'')*'|\w+|./gs)) {
    if (token === "(" || token === "[" || token === "case") depth++;
    else if (token === ")" || token === "]" || token === "end") depth--;
    else if (depth === 0) outside += token;
  }
  return /^[\w{}]*(?: filter | within group )?$/.test(outside);
}

const infix = (operators) => (sql) => operators.includes(/^\{\w+\} (\S+) \{\w+\}$/.exec(sql)?.[1]);

/** The SQL that may claim each precedence, tightest first. Too tight a claim would lose parentheses, and change answers. */
const FITS = {
  term: isTerm,
  multiplicative: infix(["*", "/"]),
  additive: infix(["+", "-"]),
  comparison: infix(["=", "<>", "<", "<=", ">", ">="]),
  predicate: (sql) => /^(not )?\{\w+\}( is (not )?null| is (not )?distinct from \{\w+\}| in \(.*\))?$/.test(sql),
  and: infix(["and"]),
  or: infix(["or"]),
  loose: () => true,
};

/** The templates in the text of one file. Throws for one whose SQL does not have the precedence that its header declares. */
export function parseTemplates(text) {
  return [...text.replaceAll("\r\n", "\n").matchAll(TEMPLATE)].map(([, name, signature, precedence = "term", body]) => {
    const lines = body.split("\n").filter((line) => !line.startsWith("--"));
    const sql = lines
      .map((line) => line.trim())
      .join(" ")
      .trim();
    if (!FITS[precedence]?.(sql)) {
      const fitting = Object.keys(FITS).find((key) => FITS[key](sql));
      throw new Error(`The SQL template ${name} is no [${precedence}]. Start it with "-- ${name}(${signature}) [${fitting}]:".`);
    }
    return { name, signature, sql, precedence };
  });
}

function readFolder(folder) {
  const found = {};
  for (const file of readdirSync(join(root, folder)).sort()) {
    for (const { name, signature, sql, precedence } of parseTemplates(readFileSync(join(root, folder, file), "utf8"))) {
      if (Object.hasOwn(found, name)) throw new Error(`The SQL template ${name} is defined twice in ${folder}.`);
      found[name] = [signature, sql, precedence];
    }
  }
  return found;
}

/** Each template's signature, SQL and precedence, by folder and name. */
export const readTemplates = () => Object.fromEntries(readdirSync(root).map((folder) => [folder, readFolder(folder)]));

const ID = "sql-templates";
const IMPORT = /\/template-texts\.js$/;
const moduleText = () => `export default ${JSON.stringify(readTemplates())};`;

export const esbuildTemplates = {
  name: ID,
  setup(build) {
    build.onResolve({ filter: IMPORT }, () => ({ path: ID, namespace: "virtual" }));
    build.onLoad({ filter: /./, namespace: "virtual" }, () => ({ contents: moduleText() }));
  },
};

export const viteTemplates = {
  name: ID,
  resolveId: (id) => (IMPORT.test(id) ? `\0${ID}` : null),
  load: (id) => (id === `\0${ID}` ? moduleText() : null),
};
