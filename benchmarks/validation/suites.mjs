import { draw, generated } from "../harness/data.mjs";
import { node, python } from "../harness/processes.mjs";

// VALIDATION_ROWS=1000000 gives a quick run.
const ROWS = Number(process.env.VALIDATION_ROWS ?? 10_000_000);

const file = (rows) =>
  generated(
    `validation-${rows}.parquet`,
    `select
      range as id,
      ${draw(100, 1)}::bigint as quantity,
      ${draw(100_000, 2)} / 100 as price,
      case when ${draw(10, 3)} > 1 then ${draw(50, 4)} / 100 end as discount,
      ['FL', 'CA', 'NY', 'TX', 'WA'][${draw(5, 5)}] as state,
      'SKU-' || (${draw(50_000, 6)} + 100000) as sku,
      timestamp '2024-01-01' + to_seconds(${draw(31_000_000, 7)}) as sold,
      ${draw(100_000, 2)} / 200 as cost
    from range(${rows})`,
  );

export default [
  {
    name: "validation",
    title: `20 checks on ${ROWS / 1e6} million rows, against pandera on pandas`,
    prepare: async () => ({ path: await file(ROWS) }),
    peers: { pintail: node("validation/pintail.mjs"), pandera: python("validation/with_pandera.py") },
  },
  {
    name: "validation-memory",
    title: `peak memory of the 20 checks on a Parquet file of ${(4 * ROWS) / 1e6} million rows against one of ${ROWS / 1e6} million`,
    prepare: async () => ({ files: { large: await file(4 * ROWS), small: await file(ROWS) } }),
    peers: { large: node("validation/pintail.mjs"), small: node("validation/pintail.mjs") },
    overrides: { large: { size: "large" }, small: { size: "small" } },
    sameAnswers: false,
  },
];
