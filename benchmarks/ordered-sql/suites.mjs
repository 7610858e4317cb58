import { draw, generated } from "../harness/data.mjs";
import { node } from "../harness/processes.mjs";

const ROWS = 10_000_000;
const file = (name, salt) =>
  generated(
    `${name}.parquet`,
    `select ${draw(100, salt)} as g, ${draw(ROWS / 100, salt + 1)} as key, hash(range, ${salt + 2}) % 100000000 / 1e6 as x from range(${ROWS})`,
  );

export default [
  {
    name: "ordered-sql",
    title: "order-dependent work on 10 million rows in memory, against hand-written SQL; row order is part of every job",
    prepare: async () => ({ ordered: true, a: await file("ordered-a", 1), b: await file("ordered-b", 5) }),
    peers: { pintail: node("ordered-sql/pintail.mjs"), sql: node("ordered-sql/sql.mjs") },
  },
];
