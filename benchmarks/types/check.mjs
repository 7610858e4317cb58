// Runs a compiler on each program, against the package's built declarations. A program that does not compile fails the suite.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { DATA } from "../harness/data.mjs";
import { measure, settings } from "../harness/peer.mjs";
import { PROGRAMS } from "./programs.mjs";

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: "es2023",
  lib: ["es2023"],
  module: "nodenext",
  types: ["node"],
  paths: { pintail: [`${process.cwd()}/dist/types/index.d.ts`] },
};

function checker(text, i) {
  const folder = `${DATA}/types/${settings.compiler}-${i}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/program.mts`, text);
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions, files: ["program.mts"] }));
  const command = [`node_modules/${settings.compiler}/bin/tsc`, "-p", folder];
  return () => execFileSync(process.execPath, command, { stdio: ["ignore", process.stderr, "inherit"] });
}

const queries = Object.fromEntries(Object.entries(PROGRAMS).map(([name, text], i) => [name, checker(text, i)]));
await measure(queries, { digest: () => ({ rows: 0, sums: {} }) });
