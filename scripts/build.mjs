// Bundles the package into dist/. With --no-types it skips the declarations.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { esbuildTemplates } from "./sql-templates.mjs";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(exports).filter((name) => !name.endsWith(".json"));
const entryPoints = Object.fromEntries(
  entries.map((name) => (name === "." ? ["index", "src/index.ts"] : [name.slice(2), `src/${name.slice(2)}/index.ts`])),
);
const withTypes = !process.argv.includes("--no-types");

if (withTypes) rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints,
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  plugins: [esbuildTemplates],
  logLevel: "warning",
});
if (withTypes)
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--noEmit", "false", "--emitDeclarationOnly"], {
    stdio: "inherit",
  });
