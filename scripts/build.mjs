// Builds dist/. With --no-types it skips the declarations.
//
// Node 20.0 cannot require an ES module, and two copies would each have their own options, sessions and classes. So Node
// gets one CommonJS bundle behind thin entry files of both kinds. Bundlers get ES modules, through the "module" condition.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { esbuildTemplates } from "./sql-templates.mjs";
import { esbuildWorkerProgram } from "./worker-program.mjs";

const require = createRequire(import.meta.url);
const kysely = join(dirname(require.resolve("kysely")), "../..");
// Small ES modules that synchronous code needs. Node 20.0 could not require them, so they are bundled.
const INLINED = ["color-name", "leven"];
const withTypes = !process.argv.includes("--no-types");

/** Each entry's name in dist/, and its path in src/ without the extension. */
const entries = Object.keys(require("../package.json").exports)
  .filter((name) => !name.endsWith(".json"))
  .map((name) => (name === "." ? ["index", "index"] : [name.slice(2), `${name.slice(2)}/index`]));

// A user's bundler may change the format, which takes away either import.meta or __filename.
const ownUrl = (format) => `
import { pathToFileURL } from "node:url";
const { url } = ${format === "esm" ? "import.meta" : "{}"};
export const pintailUrl = url ?? pathToFileURL(typeof __filename === "string" ? __filename : process.argv[1]).href;`;

const substitutes = {
  name: "substitutes",
  setup({ onResolve, onLoad, initialOptions }) {
    // Importing all of Kysely is slow, and printing SQL needs only its compiler.
    const compiler = { path: join(kysely, "dist/esm/query-compiler/default-query-compiler.js") };
    onResolve({ filter: /^kysely$/ }, ({ importer }) => (/[\\/]sql[\\/]printer\.ts$/.test(importer) ? compiler : null));
    onResolve({ filter: new RegExp(`^(${INLINED.join("|")})$`) }, ({ path }) => ({ path: require.resolve(path) }));
    onResolve({ filter: /^own-url$/ }, ({ path }) => ({ path, namespace: path, sideEffects: false }));
    onLoad({ filter: /./, namespace: "own-url" }, () => ({ contents: ownUrl(initialOptions.format) }));
  },
};

const shared = {
  bundle: true,
  platform: "node",
  target: "node20.0",
  packages: "external",
  plugins: [esbuildTemplates, esbuildWorkerProgram, substitutes],
  inject: ["own-url"],
  define: { "import.meta.url": "pintailUrl" },
  logLevel: "warning",
};

/** Gives the names that each entry exports. */
async function buildForBundlers() {
  const entryPoints = Object.fromEntries(entries.map(([name, source]) => [name, `src/${source}.ts`]));
  rmSync("dist/module", { recursive: true, force: true });
  const { metafile } = await build({
    ...shared,
    entryPoints,
    outdir: "dist/module",
    format: "esm",
    splitting: true,
    metafile: true,
  });
  return (name) => metafile.outputs[`dist/module/${name}.js`].exports;
}

// Bundling renames a class that refers to itself, and users see that name.
const NAMED = `
function named(exports) {
  for (const [value, item] of Object.entries(exports))
    if (typeof item === "function" && item.name.replace(/^_|\\d+$/g, "") === value) Object.defineProperty(item, "name", { value });
  return exports;
}`;

async function buildForNode(namesOf) {
  const loaders = entries.map(([name, source]) => `exports.${name} = () => named(require("./src/${source}.ts"));`);
  const stdin = { contents: [NAMED, ...loaders].join("\n"), resolveDir: "." };
  await build({ ...shared, stdin, outfile: "dist/pintail.cjs", format: "cjs", banner: { js: '"use strict";' } });
  for (const [name] of entries) {
    writeFileSync(`dist/${name}.cjs`, `const bundle = require("./pintail.cjs");\nmodule.exports = bundle.${name}();\n`);
    // The prefix lets an export have a reserved word for its name.
    const lines = namesOf(name).map((key) => `const $${key} = entry.${key};\nexport { $${key} as ${key} };`);
    writeFileSync(`dist/${name}.js`, `import entry from "./${name}.cjs";\n${lines.join("\n")}\n`);
  }
}

/** The same declarations twice, so that each kind of module sees the matching types of Kysely and Arrow. */
function buildTypes() {
  const tsc = join(dirname(require.resolve("typescript/package.json")), "bin/tsc");
  execFileSync(process.execPath, [tsc, "--noEmit", "false", "--emitDeclarationOnly", "--noCheck"], { stdio: "inherit" });
  for (const [, source] of entries) {
    const file = `dist/types/${source}.d.ts`;
    writeFileSync(file, `/// <reference lib="esnext.disposable" />\n${readFileSync(file, "utf8")}`);
  }
  cpSync("dist/types", "dist/types-cjs", { recursive: true });
  writeFileSync("dist/types-cjs/package.json", '{ "type": "commonjs" }\n');
}

function writeNotices() {
  const bundled = [["the query compiler of Kysely", kysely], ...INLINED.map((name) => [name, dirname(require.resolve(name))])];
  const notices = bundled.map(([what, folder]) => {
    const file = readdirSync(folder).find((name) => /^license$/i.test(name));
    return `The JavaScript here includes ${what}, under this licence.\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
  });
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join("\n\n"));
}

if (withTypes) rmSync("dist", { recursive: true, force: true });
await buildForNode(await buildForBundlers());
writeNotices();
if (withTypes) buildTypes();
