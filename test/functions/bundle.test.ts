import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { bundleExport } from "../../src/udf/executor/bundle.js";
import { scratchFolder } from "../support/files.js";

const folder = scratchFolder();

test("a module for the executors takes its imports along, but not the packages that pintail loads later", async () => {
  const [home, away] = [join(folder, "home"), join(folder, "away.mjs")];
  mkdirSync(home);
  writeFileSync(
    join(home, "pintail.cjs"),
    'exports.query = () => require("not-installed"); exports.sep = require("node:path").posix.sep;',
  );
  writeFileSync(join(home, "main.mjs"), 'import pt from "./pintail.cjs"; export const path = (name) => pt.sep + name;');
  writeFileSync(away, await bundleExport(pathToFileURL(join(home, "main.mjs")).href, "path"));
  const call = `import(${JSON.stringify(pathToFileURL(away))}).then((module) => console.log(module.default("a")))`;
  expect(execFileSync(process.execPath, ["-e", call], { encoding: "utf8" })).toBe("/a\n");
});
