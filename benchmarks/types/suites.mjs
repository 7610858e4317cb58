import { execFileSync } from "node:child_process";
import { node } from "../harness/processes.mjs";

export default [
  {
    name: "types",
    title: "checking 30 steps on 300 columns: the compiler's whole run, and a program with no steps",
    // The other suites build no declarations.
    prepare: () => void execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" }),
    runs: 5,
    peers: { "TypeScript 5.9": node("types/check.mjs"), "TypeScript 7": node("types/check.mjs") },
    overrides: { "TypeScript 5.9": { compiler: "typescript-5" }, "TypeScript 7": { compiler: "typescript" } },
    sameAnswers: false,
  },
];
