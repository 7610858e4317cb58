import { makeTable } from "apache-arrow";
import * as pt from "pintail";
import { measure } from "../harness/peer.mjs";
import { columns, digestTotal, digestValues, MIXED, NUMBERS } from "./data.mjs";

const [numbers, mixed] = [await (await pt.readSql(NUMBERS)).compute(), await (await pt.readSql(MIXED)).compute()];
const table = makeTable(columns);

function digest(result) {
  if (typeof result !== "object") return digestTotal(result);
  return digestValues(
    Array.isArray(result) ? result : Object.fromEntries(Object.keys(columns).map((name) => [name, [...result.getChild(name)]])),
  );
}

await measure(
  {
    "numbers to Arrow": () => numbers.toArrow(),
    "with text to Arrow": () => mixed.toArrow(),
    // Each new frame is uploaded, with all of its columns.
    "numbers from Arrow": () => pt.fromArrow(table).col("x").sum(),
    records: () => mixed.toRecords(),
  },
  { digest },
);
