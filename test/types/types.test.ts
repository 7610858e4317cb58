import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("the programs in test/types compile, and fail to where they are marked", () => {
  const { stdout, status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "test/types"], {
    encoding: "utf8",
  });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
