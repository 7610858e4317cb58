import { fileURLToPath } from "node:url";
import base from "../../vitest.config.mjs";

// The suite that needs a Spark server. `npm run test:spark` starts one and sets SPARK_URL.
export default {
  ...base,
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    ...base.test,
    include: ["test/spark/cluster/**/*.test.ts"],
    exclude: [],
    maxWorkers: 1,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    provide: { sparkUrl: process.env.SPARK_URL, sparkCore: process.env.SPARK_CORE === "1" },
  },
};
