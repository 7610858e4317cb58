// Serves the files of sql-templates/ as one module, to esbuild and to Vitest.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ID = "virtual:sql-templates";
const root = fileURLToPath(new URL("../sql-templates", import.meta.url));

function moduleText() {
  const read = (folder) =>
    readdirSync(join(root, folder))
      .sort()
      .map((file) => readFileSync(join(root, folder, file), "utf8").replaceAll("\r\n", "\n"));
  return `export default ${JSON.stringify(Object.fromEntries(readdirSync(root).map((folder) => [folder, read(folder)])))};`;
}

export const esbuildTemplates = {
  name: ID,
  setup(build) {
    build.onResolve({ filter: /^virtual:sql-templates$/ }, () => ({ path: "sql-templates", namespace: "virtual" }));
    build.onLoad({ filter: /./, namespace: "virtual" }, () => ({ contents: moduleText() }));
  },
};

export const viteTemplates = {
  name: ID,
  resolveId: (id) => (id === ID ? `\0${ID}` : null),
  load: (id) => (id === `\0${ID}` ? moduleText() : null),
};
