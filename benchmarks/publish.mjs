// Writes results.json into the tables and the chart of docs/performance.md: npm run bench:publish
import { readFileSync, writeFileSync } from "node:fs";
import * as pt from "pintail";
import { milliseconds, ratioRows } from "./harness/report.mjs";

const PAGE = "docs/performance.md";
const CHARTED = ["groupby-memory", "join-memory", "tpch", "ordered-10m", "everyday-10m", "csv-10m"];
const results = JSON.parse(readFileSync("benchmarks/results.json", "utf8"));

function table(name) {
  const summary = results[name];
  if (!summary) throw new Error(`${PAGE} shows a suite that has no results: npm run bench -- ${name} --save`);
  const { medians, peakMb } = summary;
  const peers = Object.keys(medians);
  const row = (cells) => `| ${cells.join(" | ")} |`;
  const time = (peer, query) => (query in medians[peer] ? milliseconds(medians[peer][query]) : "–");
  return [
    row(["Median ms", ...peers]),
    row(["---", ...peers.map(() => "---:")]),
    ...Object.keys(medians[peers[0]]).map((query) => row([query, ...peers.map((peer) => time(peer, query))])),
    ...ratioRows(summary).map((cells) => row(cells.map((cell) => cell && `**${cell}**`))),
    row(["Peak MB", ...peers.map((peer) => peakMb[peer]?.toFixed(0) ?? "–")]),
  ].join("\n");
}

const filled = (_block, name) => `<!-- suite ${name} -->\n\n${table(name)}\n\n<!-- end -->`;
writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(/<!-- suite (\S+) -->.*?<!-- end -->/gs, filled));

const records = CHARTED.filter((suite) => suite in results).map((suite) => ({
  suite,
  pintail: 1,
  ...Object.fromEntries(Object.entries(results[suite].ratios).map(([peer, { mean }]) => [peer, 1 / mean])),
}));
const figure = await new pt.DataFrame(records.toReversed()).setIndex("suite").plot.barh({
  backend: "vega-lite",
  title: "Time as a multiple of pintail's (geometric mean; shorter is faster)",
  figsize: [7.2, 6.4],
});
await figure.save("docs/images/performance.svg");
