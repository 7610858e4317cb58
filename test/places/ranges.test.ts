import * as pt from "pintail";
import { assertFrameEqual } from "pintail/testing";
import { expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { GROUP, parquetOf, TWENTY } from "./parquet-files.js";
import { file, type Handler, webServer } from "./server.js";

const { at } = files();
const web = await webServer();
const bytes = await parquetOf(at("wide.parquet"), TWENTY, 6);
const local: any = await pt.readParquet(at("wide.parquet"));
const TOTAL = await local.col("c3").max().item();

let sent = 0;
const counted = (headers: object | null = null) => file(bytes, headers, (count) => (sent += count));

/** A new frame of the file, from a server that answers with these handlers in turn. */
function remote(...handlers: Handler[]): Promise<any> {
  sent = 0;
  return pt.readParquet(web.serve("/wide.parquet", ...handlers), { storageOptions: { retries: 0 } });
}

test.each<[string, number, (df: any) => Promise<unknown>]>([
  ["a count", 0.02, (df) => df.len()],
  ["two columns", 0.13, (df) => df.select(["c3", "c11"]).max().toList()],
  ["the first rows", 0.2, (df) => df.head(3).toRecords({ index: true })],
  ["the last rows", 0.2, (df) => df.tail(3).toRecords({ index: true })],
  [
    "a range of a sorted column",
    0.36,
    (df) => df.filter(df.col("id").between(2 * GROUP - 1, 2 * GROUP)).toRecords({ index: true }),
  ],
  ["a list of values", 0.36, (df) => df.filter(df.col("id").isin([5, 4 * GROUP])).toRecords({ index: true })],
  ["a filter that nothing passes", 0.02, (df) => df.filter(df.col("id").lt(0)).toRecords()],
])("%s takes under %d of the bytes", async (_, share, query) => {
  const frame = await remote(counted());
  expect(await query(frame)).toEqual(await query(local));
  expect(sent / bytes.length).toBeLessThan(share);
  const before = sent;
  await query(frame);
  expect(sent).toBe(before);
});

test("what earlier queries left out is fetched for SQL, Kysely and a cache", async () => {
  const queries = [
    async (df: any) => (await pt.sql`select max(c3) as m from ${df}`).col("m").max().item(),
    async (df: any) => (await df.toKysely().select("c3").orderBy("c3", "desc").executeTakeFirst()).c3,
    async (df: any) => (await df.cache()).col("c3").max().item(),
  ];
  for (const query of queries) {
    const frame = await remote(counted());
    await frame.select(["c3"]).head(1).toRecords();
    expect(await query(frame)).toBe(TOTAL);
  }
});

test("the SQL names the address, and no incomplete file", async () => {
  expect((await remote(counted())).toSQL()).toContain(`read_parquet('${web.origin}/wide.parquet'`);
});

test("a server that ignores Range, or cannot tell versions apart, gives the whole object at once", async () => {
  const whole: Handler = (_, response) => response.end(bytes);
  const noSuffix: Handler = (_, response) => response.writeHead(416).end();
  const gone: Handler = (_, response) => response.writeHead(404).end();
  const fresh = { etag: 'W/"1"', "last-modified": new Date(Date.now() + 5000).toUTCString() };
  for (const handlers of [[whole], [noSuffix, whole], [counted({}), whole], [counted(fresh), whole]])
    expect(await (await remote(...handlers, gone)).col("c3").max().item()).toBe(TOTAL);
});

test("a server may stop giving ranges", async () => {
  const whole: Handler = (_, response) => response.writeHead(200, { etag: '"1"' }).end(bytes);
  expect(await (await remote(counted({ etag: '"1"' }), whole)).col("c3").max().item()).toBe(TOTAL);
});

test.each([
  [{ etag: '"1"' }, counted({ etag: '"2"' })],
  [{ etag: '"1"' }, (_, response) => response.writeHead(412).end()],
  [{ "last-modified": new Date(0).toUTCString() }, counted({ "last-modified": new Date(9000).toUTCString() })],
])("an object that had %j and is replaced between two requests is an error", async (headers, replaced) => {
  const frame = await remote(counted(headers));
  await frame.col("id").sum().item();
  web.serve("/wide.parquet", replaced);
  await expect(frame.col("c3").max().item()).rejects.toMatchObject(failure("BAD_FILE", /wide.parquet" has changed since/));
  expect(await frame.col("id").max().item()).toBe(6 * GROUP - 1);
});

test("after a range that was cut short, wrong or aborted, the next query fetches it again", async () => {
  const stopper = new AbortController();
  const answer =
    (shift: number, end: (response: any) => void): Handler =>
    ({ headers }, response) => {
      const [first, last] = headers.range!.match(/\d+/g)!.map((text) => Number(text) + shift);
      response.writeHead(206, { etag: '"1"', "content-range": `bytes ${first}-${last}/${bytes.length}` });
      response.write(Buffer.alloc(999, 7), () => end(response));
    };
  const frame = await remote(counted({ etag: '"1"' }));
  const cases = [
    [answer(0, (response) => response.destroy()), "CONNECTION_FAILED"],
    [answer(0, (response) => response.end()), "CONNECTION_FAILED"],
    [answer(1, (response) => response.end()), "IO_ERROR"],
    [answer(0, () => stopper.abort()), "ABORTED"],
  ] as const;
  for (const [handler, code] of cases) {
    web.serve("/wide.parquet", handler);
    await expect(frame.col("c3").max().item({ signal: stopper.signal })).rejects.toMatchObject({ code });
  }
  web.serve("/wide.parquet", counted({ etag: '"1"' }));
  await assertFrameEqual(frame.select(["c2", "c3"]), local.select(["c2", "c3"]));
});

test("a long object that is not Parquet, or whose pages are damaged, is named", async () => {
  const named = failure("BAD_FILE", /^"http:[^"]*wide.parquet" is not a Parquet file/);
  await expect(remote(file(bytes.subarray(0, -1)))).rejects.toMatchObject(named);
  const damaged = await remote(file(Buffer.from(bytes).fill(255, 40, 9000)));
  await expect(damaged.col("id").sum().item()).rejects.toMatchObject({ message: expect.not.stringContaining(".pintail") });
});
