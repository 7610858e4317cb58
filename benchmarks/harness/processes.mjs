import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync, unlinkSync } from "node:fs";
import { pythonWith } from "../../scripts/venv.mjs";

// How each kind of peer is installed and started. Paths are relative to the project's root.

function installJavaScriptPeers() {
  if (existsSync("benchmarks/node_modules/arquero")) return;
  // npm would follow the link into the project.
  if (existsSync("benchmarks/node_modules/pintail")) unlinkSync("benchmarks/node_modules/pintail");
  // The Linux binary of nodejs-polars asks for Node 22 but works on 20, where npm installs it only by name and by force.
  const binary = process.platform === "linux" && process.arch === "x64" ? ["--force", "nodejs-polars-linux-x64-gnu@0.25.2"] : [];
  execFileSync("npm", ["install", "--no-save", ...binary], { cwd: "benchmarks", stdio: "inherit" });
}

/** Lets the benchmarks import the built package by its name. */
function linkPintail() {
  if (existsSync("benchmarks/node_modules/pintail")) return;
  mkdirSync("benchmarks/node_modules", { recursive: true });
  symlinkSync(process.cwd(), "benchmarks/node_modules/pintail", "junction");
}

export const benchmarkPython = () => pythonWith("benchmarks/.venv", "benchmarks/requirements.txt");

const NODE = ["--expose-gc", "--max-old-space-size=8192"];

/** A peer is a function that gives its command line. */
export const node =
  (file, flags = NODE) =>
  () => [process.execPath, ...flags, `benchmarks/${file}`];
export const source = (file) => () => [process.execPath, ...NODE, "scripts/run-ts.mjs", `benchmarks/${file}`];
export const python = (file) => () => [benchmarkPython(), `benchmarks/${file}`];
export const pyspark = (file) => () => [
  pythonWith("benchmarks/.venv-pyspark", "benchmarks/requirements-pyspark.txt"),
  `benchmarks/${file}`,
];
export const nodePeer = (file) => () => {
  installJavaScriptPeers();
  return node(file)();
};

/** Runs one peer in its own process, and gives `{ queries: { name: { times, answer } }, peakMb }`. */
export function runPeer(peer, settings) {
  const [command, ...args] = peer();
  linkPintail();
  const env = { ...process.env, BENCH: JSON.stringify(settings), PYTHONPATH: "benchmarks/harness", PYSPARK_PYTHON: command };
  const { stdout, status } = spawnSync(command, args, {
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: 2 ** 26,
  });
  const lines = stdout
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));
  const queries = Object.fromEntries(lines.filter((line) => line.query).map(({ query, ...result }) => [query, result]));
  return { queries, peakMb: lines.at(-1)?.peakMb ?? null, failed: status !== 0 };
}
