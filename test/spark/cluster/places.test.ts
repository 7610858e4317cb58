import { PassThrough } from "node:stream";
import * as pt from "pintail";
import { expect } from "vitest";
import { FORMATS, ROWS, rowsOf, sample } from "../../places/formats.js";
import { GROUP, parquetOf, TWENTY } from "../../places/parquet-files.js";
import { file, webServer } from "../../places/server.js";
import { fullTest, sparkSession } from "./sessions.js";

const spark = sparkSession();
const web = await webServer();

fullTest("bytes and streams pass through this process, in both directions", async () => {
  for (const [reader, writer] of FORMATS) {
    const stream = new PassThrough();
    await spark.session.use(() => sample()[writer](stream));
    const frame = await spark.session[reader](stream);
    expect(await rowsOf(pt.readParquet(await frame.toParquet())), reader).toEqual(ROWS);
  }
});

fullTest("so does a Parquet object on the web", async () => {
  const url = web.serve("/wide.parquet", file(await parquetOf(spark.path("wide.parquet"), TWENTY, 2)));
  const frame = await spark.session.readParquet(url, { columns: ["id"] });
  expect(await frame.tail(1).toRecords({ index: true })).toEqual([{ index: 2 * GROUP - 1, id: 2 * GROUP - 1 }]);
});
