import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { viteTemplates } from "./scripts/sql-templates.mjs";

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  plugins: [viteTemplates],
  resolve: {
    alias: [
      { find: /^pintail$/, replacement: source("index.ts") },
      { find: /^pintail\/(\w+)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/spark/cluster/**", "test/browser/**"],
    // Test files share their imports, which saves loading the package for each.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
