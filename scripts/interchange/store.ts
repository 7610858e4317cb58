// Stores a sample in the present format, once for each version: node scripts/run-ts.mjs scripts/interchange/store.ts
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as pt from "pintail";
import { storedAxisSample } from "../../test/interchange/stored-sample.js";

const folder = "fixtures/interchange/format-2";
// This fails if the folder exists: later releases must open the files as they were first written.
mkdirSync(folder);
await storedAxisSample().toParquet(`${folder}/sample.parquet`);
await storedAxisSample().toIpc(`${folder}/sample.arrow`);
const session = await pt.connect(`${folder}/sample.duckdb`);
await session.use(() => storedAxisSample().toTable("sample"));
await session.close();
writeFileSync(`${folder}/sample.duckdb.gz`, gzipSync(readFileSync(`${folder}/sample.duckdb`)));
rmSync(`${folder}/sample.duckdb`);
