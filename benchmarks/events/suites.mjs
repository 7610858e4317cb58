import { DATA, SIZES, scaled } from "../harness/data.mjs";
import { node, python } from "../harness/processes.mjs";
import { accountsFile, eventsFile, quotesFile, stampsFile } from "./data.mjs";

// Each peer reads the same Parquet files before the timing starts, and keeps text in its ordinary text dtype: pandas as
// Arrow-backed `str`, Polars as `String`, and pintail as `str`, which cache() stores as dictionary codes where it repeats.
// No program asks for a categorical. Every column of every result is checked, in row order.

const KINDS = {
  ordered: { title: "jobs in row order", files: async (rows) => ({ quotes: await quotesFile(rows) }) },
  everyday: {
    title: "everyday jobs",
    files: async (rows) => ({ stamps: await stampsFile(rows), accounts: await accountsFile() }),
  },
};

export default Object.entries(KINDS).flatMap(([kind, { title, files }]) =>
  Object.entries(SIZES).map(([size, rows]) => ({
    name: `${kind}-${size}`,
    title: `${title} on ${rows / 1e6} million rows in memory`,
    prepare: async () => ({ events: await eventsFile(scaled(rows)), ...(await files(scaled(rows))), folder: DATA }),
    peers: {
      pintail: node(`events/${kind}.mjs`),
      pandas: python(`events/${kind}_pandas.py`),
      polars: python(`events/${kind}_polars.py`),
    },
  })),
);
