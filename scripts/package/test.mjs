// Packs pintail, installs it in an empty folder and uses it there.
//   --git          also installs the last commit from a git URL, which builds it from source
//   --node 20.0.0  also runs on that version of Node, from the npm package "node"; may be repeated
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";

const { values } = parseArgs({ options: { git: { type: "boolean" }, node: { type: "string", multiple: true } } });
const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const root = mkdtempSync(join(tmpdir(), "pintail-package-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

function run(title, cwd, command, ...args) {
  console.log(`- ${title}`);
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "inherit", "inherit"], timeout: 900_000 });
}

const tool = (name) => resolve("node_modules/.bin", name);
// TypeScript 5, which the tests of types install too, has a command of the same name.
const tsc = resolve("node_modules/typescript/bin/tsc");

function install(name, ...packages) {
  const folder = join(root, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  run(
    `install ${name}`,
    folder,
    "npm",
    "install",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
    ...packages,
  );
  return folder;
}

/** Compiles the programs of consumer/ strictly, with the declarations of every library checked too. */
function compileIn(folder) {
  cpSync("scripts/package/consumer", folder, { recursive: true });
  run("compile", folder, tsc, "-p", ".");
  run("compile as for a bundler", folder, tsc, "-p", "tsconfig.bundler.json");
}

function runIn(folder, node, label) {
  for (const program of ["out/program.mjs", "out/required.cjs", "import-path.cjs"])
    run(`${program} on ${label}`, folder, node, program);
}

/** The two set-ups that docs/embedding.md gives. */
async function bundleIn(folder) {
  const external = ["@duckdb/*", "apache-arrow", "kysely", "lz4-napi", "plotly.js*", "vega*"];
  const js = 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';
  for (const [name, options] of Object.entries({
    "external.mjs": { entryPoints: ["program.mts"], format: "esm", packages: "external" },
    "inlined.mjs": { entryPoints: ["program.mts"], format: "esm", external, banner: { js } },
    "inlined.cjs": { entryPoints: ["required.cts"], format: "cjs", external, minify: true },
  })) {
    await build({ absWorkingDir: folder, bundle: true, platform: "node", target: "node20", outfile: name, ...options });
    run(`${name} from esbuild`, folder, process.execPath, name);
  }
}

const [{ filename }] = JSON.parse(execFileSync("npm", ["pack", "--json", "--pack-destination", root], { encoding: "utf8" }));
const packed = join(root, filename);
run("publint", ".", tool("publint"), "run", packed, "--strict");
run("are the types wrong", ".", tool("attw"), packed, "--no-definitely-typed", "--format", "table-flipped");

const nodeTypes = `@types/node@${devDependencies["@types/node"]}`;
const folder = install("packed", packed, nodeTypes);
compileIn(folder);
runIn(folder, process.execPath, process.version);
await bundleIn(folder);
for (const version of values.node ?? [])
  runIn(folder, join(install(`node-${version}`, `node@${version}`), "node_modules/node/bin/node"), version);

if (values.git) {
  const commit = execFileSync("git", ["rev-parse", "HEAD"], { encoding: "utf8" }).trim();
  const cloned = install("from-git", `git+${pathToFileURL(".")}#${commit}`, nodeTypes);
  compileIn(cloned);
  runIn(cloned, process.execPath, process.version);
}
console.log("The package works.");
