import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript-5";
import { afterAll, expect, test } from "vitest";
import { PROGRAMS } from "../../benchmarks/types/programs.mjs";

// What an editor shows. Most run TypeScript 5.9, on the package's declarations.

mkdirSync(".tmp", { recursive: true });
const folder = mkdtempSync(resolve(".tmp/editor-"));
afterAll(() => rmSync(folder, { recursive: true }));
const emit = ["--noEmit", "false", "--emitDeclarationOnly", "--noCheck", "--outDir", folder];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...emit]);

const SOURCES = {
  ...PROGRAMS,
  editor: `import * as pt from "pintail";
declare const sales: pt.DataFrame<{ id: number; city: string; n: number }>;
declare const cities: pt.DataFrame<{ city: string; n: number }>;
const merged = sales.merge(cities, { on: "city", how: "left" });
const joined = sales.select(["id"]).join(cities.setIndex("city"));
const stacked = pt.concat([cities, cities]);
const melted = cities.melt({ idVars: "city" });
const assigned = cities.assign({ twice: (d) => d.col("n").mul(2), more: (d) => d.col("twice").add(1) });
const indexed = sales.drop({ columns: ["n"] }).setIndex("id");
sales.col("ctiy");
sales.groupby("ctiy");
sales.groupby(["id", "ctiy"]);`,
};
const files = new Map(Object.keys(SOURCES).map((name, i) => [name, `${folder}/program-${i}.ts`]));
for (const [name, file] of files) writeFileSync(file, SOURCES[name]);
const program = ts.createProgram([...files.values()], {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts"],
  types: ["node"],
  paths: { pintail: [`${folder}/index.d.ts`] },
});
const checker = program.getTypeChecker();
const sourceOf = (name: string) => program.getSourceFile(files.get(name)!)!;
const messagesIn = (name: string) =>
  program.getSemanticDiagnostics(sourceOf(name)).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));

test("a hover shows a plain row type", () => {
  const variables = sourceOf("editor").statements.filter(ts.isVariableStatement).slice(2);
  const hovers = variables.map(
    ({
      declarationList: {
        declarations: [{ name }],
      },
    }) =>
      checker.typeToString(
        checker.getTypeAtLocation(name),
        undefined,
        ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope,
      ),
  );
  expect(hovers).toEqual([
    "DataFrame<{ id: number; n_x: number; n_y: number | null; city: string; }, {}>",
    "DataFrame<{ id: number; n: number | null; }, NoLevels>",
    "DataFrame<{ city: string; n: number; }, {}>",
    "DataFrame<{ city: string; variable: string; value: number; }, NoLevels>",
    "DataFrame<{ city: string; n: number; twice: number; more: number; }, NoLevels>",
    "DataFrame<{ city: string; }, { id: number; }>",
  ]);
});

test("a misspelt key in groupby gets as short a message as one in col", () => {
  const [inCol, inGroupby, inList] = messagesIn("editor");
  expect(inCol).toMatch(/^Argument of type '"ctiy"' is not assignable to parameter of type '[^\n]{1,25}'\.$/);
  expect(inGroupby).toBe(inCol);
  expect(inList).toMatch(/^Type '"ctiy"' is not assignable to type [^\n]{1,50}$/);
});

test.each(Object.keys(PROGRAMS))("the benchmark's program compiles: %s", (name) => {
  expect(messagesIn(name)).toEqual([]);
});
