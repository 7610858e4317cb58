import { draw, generated } from "../harness/data.mjs";
import { node, python } from "../harness/processes.mjs";

const ROWS = 10_000_000;
const file = (name, salt) =>
  generated(
    `${name}.parquet`,
    `select ${draw(100, salt)} as g, ${draw(ROWS / 100, salt + 1)} as key, hash(range, ${salt + 2}) % 100000000 / 1e6 as x from range(${ROWS})`,
  );

export default [
  {
    name: "ordered",
    title: "order-dependent work on 10 million rows in memory; row order is part of every job",
    prepare: async () => ({ ordered: true, runs: 3, a: await file("ordered-a", 1), b: await file("ordered-b", 5) }),
    peers: {
      pintail: node("ordered/pintail.mjs"),
      sql: node("ordered/sql.mjs"),
      polars: python("ordered/with_polars.py"),
      pandas: python("ordered/with_pandas.py"),
    },
    overrides: { pandas: { runs: 1 } },
  },
];
