// Bundles each program.ts under src/udf into a string, and serves that as the module program-text.js beside it, to esbuild and
// to Vitest. One runs on worker threads, and one on Spark's executors.
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ID = "worker-program";
const IMPORTED = /^\.\/program-text\.js$/;

async function moduleText(folder) {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL(`../src/udf/${folder}`, import.meta.url)),
    entryPoints: ["./program.ts"],
    bundle: true,
    write: false,
    format: "iife",
    platform: "node",
    target: "node20.0",
  });
  return `export const ${folder.toUpperCase()}_PROGRAM = ${JSON.stringify(outputFiles[0].text)};`;
}

const folderOf = (importer) => basename(dirname(importer));

export const esbuildWorkerProgram = {
  name: ID,
  setup({ onResolve, onLoad }) {
    onResolve({ filter: IMPORTED }, ({ importer }) => ({ path: folderOf(importer), namespace: ID }));
    onLoad({ filter: /./, namespace: ID }, async ({ path }) => ({ contents: await moduleText(path) }));
  },
};

export const viteWorkerProgram = {
  name: ID,
  enforce: "pre",
  resolveId: (id, importer) => (IMPORTED.test(id) ? `\0${ID}:${folderOf(importer)}` : null),
  load: (id) => (id.startsWith(`\0${ID}:`) ? moduleText(id.split(":")[1]) : null),
};
