// Runs a TypeScript file against the source, with no build: node scripts/run-ts.mjs FILE [ARGUMENTS]
import { rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { esbuildTemplates } from "./sql-templates.mjs";
import { esbuildWorkerProgram } from "./worker-program.mjs";

const [entry] = process.argv.splice(2, 1);
// Beside the entry, so that paths relative to import.meta.url still hold.
const outfile = resolve(join(dirname(entry), `.run-${process.pid}.mjs`));
const alias = {
  pintail: "./src/index.ts",
  "pintail/validate": "./src/validate/index.ts",
  "pintail/testing": "./src/testing/index.ts",
};
await build({
  entryPoints: [entry],
  outfile,
  alias,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  plugins: [esbuildTemplates, esbuildWorkerProgram],
});
process.on("exit", () => rmSync(outfile, { force: true }));
await import(pathToFileURL(outfile).href);
