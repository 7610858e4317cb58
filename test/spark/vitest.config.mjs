import { fileURLToPath } from "node:url";
import base from "../../vitest.config.mjs";

// The suites that need a Spark server. `npm run test:spark` starts one for each, and sets these variables.
const { SPARK_SUITE = "cluster", SPARK_URL, SPARK_PID, SPARK_CORE } = process.env;

export default {
  ...base,
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    ...base.test,
    include: [`test/spark/${SPARK_SUITE}/*.test.ts`],
    exclude: [],
    maxWorkers: 1,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    provide: { sparkUrl: SPARK_URL, sparkPid: Number(SPARK_PID), sparkCore: SPARK_CORE === "1" },
  },
};
