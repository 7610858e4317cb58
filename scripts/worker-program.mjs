// Bundles src/udf/worker/program.ts into a string, and serves that as the module program-text.js, to esbuild and to Vitest.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ID = "worker-program";
const IMPORTED = /^\.\/program-text\.js$/;

async function moduleText() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL("../src/udf/worker", import.meta.url)),
    entryPoints: ["./program.ts"],
    bundle: true,
    write: false,
    format: "iife",
    platform: "node",
    target: "node20.0",
  });
  return `export const WORKER_PROGRAM = ${JSON.stringify(outputFiles[0].text)};`;
}

export const esbuildWorkerProgram = {
  name: ID,
  setup({ onResolve, onLoad }) {
    onResolve({ filter: IMPORTED }, () => ({ path: "text", namespace: ID }));
    onLoad({ filter: /./, namespace: ID }, async () => ({ contents: await moduleText() }));
  },
};

export const viteWorkerProgram = {
  name: ID,
  enforce: "pre",
  resolveId: (id) => (IMPORTED.test(id) ? `\0${ID}` : null),
  load: (id) => (id === `\0${ID}` ? moduleText() : null),
};
