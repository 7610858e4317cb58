import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { viteTemplates } from "./scripts/sql-templates.mjs";
import { viteWorkerProgram } from "./scripts/worker-program.mjs";

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// Vitest starts with the largest files, but these short ones run longest, and one of them would finish alone.
const SLOW = /(parity|optimiser|examples|manual)\.(test|sweep)\.ts$/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig({
  plugins: [viteTemplates, viteWorkerProgram],
  resolve: {
    alias: [
      { find: /^pintail$/, replacement: source("index.ts") },
      { find: /^pintail\/(\w+)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/spark/{cluster,executors}/**", "test/browser/**", "test/sources/**"],
    // Test files share their imports, which saves loading the package for each.
    isolate: false,
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
