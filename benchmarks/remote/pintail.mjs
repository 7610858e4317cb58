// Each run opens the object afresh. The server counts the bytes that it sends, and the run fails if two columns take a fifth.
import { once } from "node:events";
import { createServer } from "node:http";
import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";

const names = Array.from({ length: 20 }, (_, i) => `c${i}`);
const columns = names.map((name, i) => `hash(i, ${i}) / 2e19 as ${name}`);
const bytes = await (await pt.readSql(`select ${columns} from range(${settings.rows}) t(i)`)).toParquet();

let sent = 0;
const server = createServer((request, response) => {
  const [, first, last] = /^bytes=(\d*)-(\d+)$/.exec(request.headers.range);
  const [start, end] = first ? [Number(first), Number(last) + 1] : [Math.max(0, bytes.length - last), bytes.length];
  sent += end - start;
  const range = `bytes ${start}-${end - 1}/${bytes.length}`;
  // The peer blocks between runs, so a connection that was kept could time out unnoticed.
  response.writeHead(206, { etag: '"1"', "content-range": range, "content-length": end - start, connection: "close" });
  response.end(bytes.subarray(start, end));
});
await once(server.listen(0, "127.0.0.1"), "listening");

const shares = {};
const sums = (query, chosen) => async () => {
  sent = 0;
  const frame = await pt.readParquet(`http://127.0.0.1:${server.address().port}/wide.parquet`);
  const totals = await frame.select(chosen).sum().toList();
  shares[query] = sent / bytes.length;
  return Object.fromEntries(chosen.map((name, i) => [name, totals[i]]));
};

const queries = Object.entries({ two_columns: ["c3", "c11"], all_columns: names }).map(([name, chosen]) => [
  name,
  sums(name, chosen),
]);
await measure(Object.fromEntries(queries), { digest: (totals) => ({ rows: 1, sums: totals }) });
server.close();
for (const [query, share] of Object.entries(shares))
  console.error(`${query} fetched ${(100 * share).toFixed(1)}% of ${(bytes.length / 1e6).toFixed(1)} MB`);
if (shares.two_columns >= 0.2) process.exitCode = 1;
