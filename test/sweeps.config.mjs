import base from "../vitest.config.mjs";

// Checks that are too slow for `npm test`. `npm run test:sweeps -- TEXT` runs the files whose path contains TEXT.
export default { ...base, test: { ...base.test, include: ["test/**/*.sweep.ts"] } };
