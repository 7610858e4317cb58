// npm run bench -- [SUITE …] [--peers pintail,sql] [--only q1,q2] [--runs 5] [--cpu] [--save] [--list]
// --cpu measures processor time, which is steadier on a busy machine. --save writes the medians to results.json.
// BENCH_SCALE=0.01 shrinks the generated data, to try a suite out.
// Each folder with a suites.mjs adds suites. A name selects the suite of that name, or else every suite that starts with it.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { runPeers } from "./harness/processes.mjs";
import { disagreements, formatSummary, summarise } from "./harness/report.mjs";

const [text, flag] = [{ type: "string" }, { type: "boolean" }];
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { peers: text, only: text, runs: text, cpu: flag, save: flag, list: flag },
});
const RESULTS = "benchmarks/results.json";
const RUNS = 3;

const folders = readdirSync("benchmarks").filter((folder) => existsSync(`benchmarks/${folder}/suites.mjs`));
const all = (await Promise.all(folders.map((folder) => import(`./${folder}/suites.mjs`)))).flatMap((module) => module.default);
const selects = (given, name) => (all.some((suite) => suite.name === given) ? name === given : name.startsWith(given));
const suites = all.filter(({ name }) => !positionals.length || positionals.some((given) => selects(given, name)));
// The quick suite of the example comes first.
suites.sort((a, b) => Number(b.name === "flights") - Number(a.name === "flights"));
if (flags.list || !suites.length) {
  for (const { name, title } of all) console.log(`${name.padEnd(22)}${title}`);
  process.exit(Number(!suites.length));
}

execFileSync(process.execPath, ["scripts/build.mjs", "--no-types"], { stdio: "inherit" });
for (const suite of suites) {
  console.log(`\n## ${suite.name}: ${suite.title}\n`);
  const settings = { ...(await suite.prepare?.()), cpu: flags.cpu, only: flags.only?.split(",") };
  const runs = {};
  const names = Object.keys(suite.peers).filter((name) => !flags.peers || flags.peers.split(",").includes(name));
  // Every peer of a suite gets the same number of runs.
  const own = (name) => ({ ...settings, ...suite.overrides?.[name], runs: Number(flags.runs ?? suite.runs ?? RUNS) });
  // The first two are the closest race, so they take turns. Memory would not hold all of the peers at once.
  for (const group of [names.slice(0, 2), ...names.slice(2).map((name) => [name])]) {
    const results = await runPeers(group.map((name) => [suite.peers[name], own(name)]));
    for (const [i, name] of group.entries()) runs[name] = results[i];
  }
  await suite.finish?.();
  if (!names.length) continue;
  const variants = (suite.variants ?? []).filter((name) => name in runs && name !== names[0]);
  const problems = [
    ...names.filter((name) => runs[name].failed).map((name) => `${name} did not finish`),
    ...(suite.sameAnswers === false ? [] : [names[0], ...variants].flatMap((name) => disagreements(runs, name))),
  ];
  for (const problem of problems) console.log(problem);
  if (problems.length) process.exitCode = 1;
  const summary = summarise(runs, variants);
  console.log(formatSummary(summary));
  const worst = Math.max(...Object.values(summary.ratios).map((ratio) => ratio.worst));
  if (worst > suite.greatestRatio) {
    console.log(`A time grew ${worst.toFixed(1)}-fold, which is more than ${suite.greatestRatio}`);
    process.exitCode = 1;
  }
  if (flags.save) {
    const saved = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, "utf8")) : {};
    const rounded = (_key, value) => (typeof value === "number" ? Number(value.toPrecision(4)) : value);
    const current = Object.fromEntries(Object.entries(saved).filter(([name]) => all.some((other) => other.name === name)));
    writeFileSync(RESULTS, `${JSON.stringify({ ...current, [suite.name]: { title: suite.title, ...summary } }, rounded, 2)}\n`);
  }
}
