import { eventsFile } from "../events/data.mjs";
import { groupbyFile } from "../h2o/data.mjs";
import { SIZES, scaled } from "../harness/data.mjs";
import { node, nodePeer, python } from "../harness/processes.mjs";

// Every run reads the file anew. For the seven questions, pintail and pandas find the types from every row, and Polars from
// its default sample; each holds text in its ordinary text dtype.

export default [
  ...Object.entries(SIZES).map(([size, rows]) => ({
    name: `csv-${size}`,
    title: `reading a CSV of ${rows / 1e6} million rows and asking seven questions of it`,
    prepare: async () => ({ path: await eventsFile(scaled(rows), "csv") }),
    peers: { pintail: node("csv/seven.mjs"), polars: python("csv/seven_polars.py"), pandas: python("csv/seven_pandas.py") },
  })),
  {
    name: "csv-once",
    title: "a CSV of 3 million rows, from the file to one group-by's answer",
    prepare: async () => ({ rows: scaled(3e6), path: await groupbyFile(scaled(3e6), "csv") }),
    peers: {
      pintail: node("csv/once-pintail.mjs"),
      sql: node("csv/once-sql.mjs"),
      "nodejs-polars": nodePeer("csv/once-nodejs-polars.mjs"),
      polars: python("csv/once_polars.py"),
      pandas: python("csv/once_pandas.py"),
    },
  },
];
