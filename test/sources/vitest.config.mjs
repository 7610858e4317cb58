import { fileURLToPath } from "node:url";
import base from "../../vitest.config.mjs";

// The suite that needs servers. `npm run test:sources` starts them and sets SOURCE_SERVERS.
export default {
  ...base,
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    ...base.test,
    include: ["test/sources/**/*.test.ts"],
    exclude: [],
    provide: JSON.parse(process.env.SOURCE_SERVERS ?? "{}"),
  },
};
