import { draw, generated } from "../harness/data.mjs";
import { node } from "../harness/processes.mjs";

// The number of groups and of bins grows with the rows, and one gap in `gappy` is a tenth of them long.
const events = (rows) =>
  generated(
    `families-${rows}.parquet`,
    `select
      range as id,
      timestamp '2024-01-01' + to_seconds(range * 3 + ${draw(2, 1)}) as at,
      ${draw(rows / 100, 2)} as account,
      'kind ' || ${draw(8, 3)} as kind,
      'Item-' || ${draw(100_000, 4)} || ' of ' || ${draw(50, 5)} as note,
      ${draw(100_000, 6)} / 100 as x,
      ${draw(1000, 7)}::double as y,
      case when ${draw(5, 8)} > 1 and range not between ${rows * 0.4} and ${rows * 0.5} then ${draw(1000, 9)} / 10 end as gappy
    from range(${rows})`,
  );

export default [
  {
    name: "families",
    title: "each family of the pandas API on 10 million rows against 1 million; no ratio may pass 15",
    prepare: async () => ({ files: { 1e6: await events(1e6), 1e7: await events(1e7) } }),
    peers: { "10 million": node("families/pintail.mjs"), "1 million": node("families/pintail.mjs") },
    overrides: { "10 million": { rows: 1e7 }, "1 million": { rows: 1e6 } },
    sameAnswers: false,
    greatestRatio: 15,
  },
];
