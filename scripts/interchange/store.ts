// Stores a sample in the present format, once for each version: node scripts/run-ts.mjs scripts/interchange/store.ts
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as pt from "pintail";
import { storedSample } from "../../test/interchange/stored-sample.js";

const folder = "fixtures/interchange/format-1";
// This fails if the folder exists: later releases must open the files as they were first written.
mkdirSync(folder);
await storedSample().toParquet(`${folder}/sample.parquet`);
await storedSample().toIpc(`${folder}/sample.arrow`);
const session = await pt.connect(`${folder}/sample.duckdb`);
await session.use(() => storedSample().toTable("sample"));
await session.close();
writeFileSync(`${folder}/sample.duckdb.gz`, gzipSync(readFileSync(`${folder}/sample.duckdb`)));
rmSync(`${folder}/sample.duckdb`);
