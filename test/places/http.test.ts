import { gzipSync } from "node:zlib";
import * as pt from "pintail";
import { expect, onTestFinished, test } from "vitest";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { everythingIn, FORMATS, leftovers, ROWS, rowsOf, sample } from "./formats.js";
import { file, type Handler, webServer } from "./server.js";

const { at } = files();
const [web, other] = [await webServer(), await webServer()];
const CSV = "a\n1\n2\n";
const BOTH = [{ a: 1 }, { a: 2 }];
const once = { storageOptions: { retries: 0 } };

const status =
  (code: number, headers = {}): Handler =>
  (_, response) =>
    response.writeHead(code, headers).end();
const redirect = (location: string) => status(302, { location });
/** Sends this text as it is, and closes the connection. */
const raw =
  (text: string): Handler =>
  ({ socket }) =>
    socket.end(`HTTP/1.1 200 OK\r\n${text}`);
const stalls: Handler = (_, response) => response.writeHead(200, { "content-length": 100 }).write("a\n1\n");

async function connected(options: pt.ConnectOptions) {
  const session = await pt.connect(options);
  onTestFinished(() => session.close());
  return session;
}

test.each(FORMATS)("%s reads an address, as text or a URL", async (reader, writer, extension) => {
  const url = web.serve(`/sample.${extension}`, file(await (sample() as any)[writer]()));
  for (const source of [url, new URL(url), await fetch(url)]) expect(await rowsOf((pt as any)[reader](source))).toEqual(ROWS);
  await expect((sample() as any)[writer](`${url}?sig=1`)).rejects.toMatchObject(
    failure("UNSUPPORTED", /cannot write to "[^?]*$/),
  );
});

test("a body may be encoded, and a line's error names the address", async () => {
  expect(await rowsOf(pt.readCsv(web.serve("/encoded", file(gzipSync(CSV), { "content-encoding": "gzip" }))))).toEqual(BOTH);
  const url = web.serve("/bad.csv", file("a,b\n1,2\n1,2\n1,2,3\n"));
  await expect(pt.readCsv(`${url}?sig=1`)).rejects.toThrow(`"${url}", line 4`);
});

test("the user's headers follow a redirect only within the origin", async () => {
  const back = web.serve("/back", file(CSV));
  web.serve("/second", redirect(other.serve("/away", redirect(back))));
  const url = web.serve("/first", redirect("second")).replace("//", "//ann:p%40ss@");
  expect(await rowsOf(pt.readCsv(url, { storageOptions: { headers: { "x-key": "k" } } }))).toEqual(BOTH);
  const sent = [...web.requests.slice(-3), other.requests.at(-1)!].map(({ headers }) => [
    headers["x-key"],
    headers.authorization,
  ]);
  const [own, none] = [
    ["k", `Basic ${btoa("ann:p@ss")}`],
    [undefined, undefined],
  ];
  expect(sent).toEqual([own, own, none, none]);
});

test("a redirect may not loop, or leave HTTP", async () => {
  await expect(pt.readCsv(web.serve("/loop", redirect("/loop")))).rejects.toMatchObject(failure("IO_ERROR", /more than 20/));
  for (const target of [`file://${at("a.csv")}`, "data:text/csv,a%0A1"])
    await expect(pt.readCsv(web.serve("/out", redirect(target)))).rejects.toMatchObject(failure("IO_ERROR", /other than HTTP/));
});

test("allowedUrls is compared on normalised addresses, at each hop", async () => {
  const session = await connected({ allowedUrls: [`${web.origin.toUpperCase()}/pub`] });
  const [inside, outside] = [web.serve("/pub/a.csv", file(CSV)), other.serve("/pub/a.csv", file(CSV))];
  expect(await rowsOf(session.readCsv(web.serve("/pub/hop", redirect(inside))))).toEqual(BOTH);
  const paths = ["/public/a.csv", "/pub/../a.csv", "/pub/%2e%2e/a.csv", "/pub/..%2Fa.csv", "/pub\\..\\a.csv", "/a.csv?/pub/"];
  const disguised = outside.replace("//", `//${web.origin.slice(7)}@`);
  const before = [web.requests.length, other.requests.length];
  const denied = failure("ACCESS_DENIED", /outside this session's allowedUrls/);
  for (const url of [outside, disguised, ...paths.map((path) => web.origin + path)])
    await expect(session.readCsv(url)).rejects.toMatchObject(denied);
  for (const target of [outside, "/a.csv"])
    await expect(session.readCsv(web.serve("/pub/hop", redirect(target)))).rejects.toMatchObject(denied);
  expect([web.requests.length, other.requests.length]).toEqual([before[0] + 2, before[1]]);
  await expect((await connected({ allowedDirectories: [] })).readCsv(inside)).rejects.toMatchObject(denied);
  expect(await rowsOf((await connected({ allowedDirectories: [], allowedUrls: [inside] })).readCsv(inside))).toEqual(BOTH);
  for (const allowedUrls of [inside, null, ["127.0.0.1"], [`${inside}?a=1`]])
    await expect(pt.connect({ allowedUrls } as any)).rejects.toMatchObject(failure("INVALID_ARGUMENT", /allowedUrls/));
});

test("only what may pass is tried again, from the first byte", async () => {
  const cut = raw("content-length: 100\r\n\r\na\n7\n8\n9\n10\n");
  expect(await rowsOf(pt.readCsv(web.serve("/flaky", status(503), cut, file(CSV))))).toEqual(BOTH);
  const before = web.requests.length;
  await expect(pt.readCsv(web.serve("/gone", status(404)))).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
  await expect(pt.readCsv(web.serve("/down", status(500)), { storageOptions: { retries: 1 } })).rejects.toThrow("HTTP 500");
  expect(web.requests.length - before).toBe(3);
});

test.each([
  ["a length", "content-length: 100\r\n\r\na\n1\n"],
  ["a length, on a connection that closes", "connection: close\r\ncontent-length: 100\r\n\r\na\n1\n"],
  ["chunks", "transfer-encoding: chunked\r\n\r\n4\r\na\n1\n\r\n"],
  ["chunks, on a connection that closes", "connection: close\r\ntransfer-encoding: chunked\r\n\r\n4\r\na\n1\n\r\n"],
])("a body with %s that ends early is an error", async (_, text) => {
  await expect(pt.readCsv(web.serve("/short", raw(text)), once)).rejects.toMatchObject(failure("CONNECTION_FAILED", /cut short/));
});

test("all the chunks on a connection that closes are a whole body", async () => {
  const text = `connection: close\r\ntransfer-encoding: chunked\r\n\r\n6\r\n${CSV}\r\n0\r\n\r\n`;
  expect(await rowsOf(pt.readCsv(web.serve("/closing", raw(text))))).toEqual(BOTH);
});

test("silence times out, an abort stops at once, and neither leaves a file", async () => {
  const session = await connected({ tempDirectory: at("temp") });
  for (const handler of [() => {}, stalls]) {
    const reading = session.readCsv(web.serve("/silent", handler), { storageOptions: { timeout: 30, retries: 0 } });
    await expect(reading).rejects.toMatchObject(failure("CONNECTION_FAILED", /silent for 30 ms/));
  }
  const stopper = new AbortController();
  const reading = session.readCsv(web.serve("/stalls", stalls), { signal: stopper.signal, onProgress: () => stopper.abort() });
  await expect(reading).rejects.toMatchObject({ code: "ABORTED" });
  const later = web.serve("/later", status(429, { "retry-after": 25 }), file(CSV));
  await expect(session.readCsv(later, { signal: AbortSignal.timeout(250) })).rejects.toMatchObject({ code: "ABORTED" });
  expect(leftovers(at("temp"))).toEqual([]);
});

test("progress rises to 1, once", async () => {
  const seen: number[] = [];
  await pt.readCsv(web.serve("/long", file(`a\n${"1\n".repeat(100_000)}`)), {
    onProgress: ({ fraction }) => seen.push(fraction),
  });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect([seen[0] > 0, seen[0] <= 0.5, seen.indexOf(1)]).toEqual([true, true, seen.length - 1]);
});

test("no signature, password or header is in an error, a plan or the log", async () => {
  const secret = ["s3", "cr3t"].join("");
  const signed = (url: string) => `${url.replace("//", `//user:${secret}@`)}?sig=${secret}#${secret}`;
  const log: pt.QueryEvent[] = [];
  const session = await connected({ allowedUrls: [web.origin], onQuery: (event) => log.push(event) });
  const options = { storageOptions: { retries: 0, headers: { "x-key": secret } } };
  const failures = [
    status(403),
    file("\x1f\x8b"),
    redirect(signed(`${other.origin}/a`)),
    redirect(`http://[${secret}`),
    raw(`location: /?sig=${secret}\r\nnot a header\r\n\r\n`),
  ];
  const texts: unknown[] = [];
  for (const handler of failures)
    texts.push(await everythingIn(session.readParquet(signed(web.serve("/a.csv", handler)), options)));
  texts.push(
    await everythingIn(session.readCsv(`http://[?sig=${secret}`)),
    await everythingIn(session.readCsv(signed(web.origin.replace("http", "ftp")))),
    await everythingIn(session.readCsv(web.origin, { storageOptions: { headers: { a: `${secret}\0` } } })),
    await everythingIn(session.readCsv(web.origin, { storageOptions: secret as any })),
  );
  for (const [reader, writer] of [FORMATS[0], FORMATS[3]]) {
    const url = signed(web.serve("/a", file(await (pt.range(9000) as any)[writer]())));
    const frame = await session[reader](url, options);
    texts.push(frame.toSQL(), await frame.explain(), await frame.len());
  }
  expect(JSON.stringify([texts, log])).not.toContain(secret);
  expect(texts[0]).toContain(`"${web.origin}/a.csv" cannot be read: the server refused access (HTTP 403)`);
});

test("storageOptions are checked against the kind of address", async () => {
  const read = (storageOptions: object) => pt.readCsv(web.origin, { storageOptions });
  await expect(read({ region: "x" })).rejects.toMatchObject(failure("UNKNOWN_OPTION", /region/));
  await expect(read({ retries: -1 })).rejects.toMatchObject(failure("INVALID_ARGUMENT", /retries/));
});
