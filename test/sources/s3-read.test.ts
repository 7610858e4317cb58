import * as pt from "pintail";
import { expect, onTestFinished, test } from "vitest";
import { everythingIn, rowsOf } from "../places/formats.js";
import { GROUP, parquetOf, TWENTY } from "../places/parquet-files.js";
import { failure, warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";
import { bucket, s3Error } from "./s3.js";

const local = files();
const { at, put, options, client, settings, traffic, intercept, forward, requests } = await bucket();
const wide = await parquetOf(local.at("wide.parquet"), TWENTY, 4);

const putAll = (objects: Record<string, string | Uint8Array>) => Promise.all(Object.entries(objects).map((pair) => put(...pair)));
const values = async (source: string | URL) => (await pt.readCsv(source, options)).col("a").toList();

test("keys are literal in text, and decoded in a URL", async () => {
  await putAll({ "odd/p q.csv": "a\n1", "odd/p%2Bq.csv": "a\n2", "odd/p+q.csv": "a\n3", "odd/é[1]#.csv": "a\n4" });
  for (const key of ["odd", "odd/", "odd/*.csv"]) expect(await values(at(key))).toEqual([1, 2, 3, 4]);
  for (const [i, key] of ["p q.csv", "p%2Bq.csv", "p+q.csv", "é[1]#.csv"].entries())
    expect(await values(at(`odd/${key}`))).toEqual([i + 1]);
  expect(await values(new URL(at("odd/p q.csv")))).toEqual([1]);
});

test("markers, hidden objects and neighbours are no parts of a folder", async () => {
  const part = await new pt.DataFrame({ a: [1] }).toParquet();
  const empty = ["d", "d/", "d/sub", "d/sub/", "d/sub_$folder$", "d/_SUCCESS"].map((key) => [key, ""]);
  const others = { "d/README.md": "#", "d/.x.parquet": part, "d/_temporary/x.parquet": part, "d2/x.parquet": part };
  await putAll({ ...Object.fromEntries(empty), ...others, "d/x.parquet": part, "d/sub/000_0": part });
  const warnings = await warningsOf(async () =>
    expect(await rowsOf(pt.readParquet(at("d"), options))).toEqual([{ a: 1 }, { a: 1 }]),
  );
  expect(warnings).toEqual([]);
});

test("globs and partitions are read as on disk", async () => {
  const keys = [
    "y=2/m=a%2Fb/p.csv",
    "y=10/m=c/p.csv",
    "y=10/m=c/q.csv",
    "y=10-old/p.csv",
    "y=10/m=__HIVE_DEFAULT_PARTITION__/p.csv",
  ];
  await putAll(Object.fromEntries(keys.map((key, i) => [`hive/${key}`, `a\n${i}`])));
  for (const [i, key] of keys.entries()) local.file(`a\n${i}`, `hive/${key}`);
  for (const glob of ["hive", "hive/y=10", "hive/y=?", "hive/*/m=c/*.csv", "hive/**/p.csv", "h*e/y=*0/"])
    expect(await rowsOf(pt.readCsv(at(glob), options)), glob).toEqual(await rowsOf(pt.readCsv(local.at(glob))));
  for (const key of ["hive/*.csv", "hiv", "absent/"])
    await expect(values(at(key))).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
});

test("a listing is followed through short pages", async () => {
  await putAll(Object.fromEntries([0, 1, 2, 3, 4].map((i) => [`pages/${i}.csv`, `a\n${i}`])));
  intercept(/list-type/, forward("&max-keys=2"));
  expect(await values(at("pages"))).toEqual([0, 1, 2, 3, 4]);
  intercept(/list-type/, (_, response) => response.end("<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>"));
  await expect(values(at("pages"))).rejects.toMatchObject(failure("IO_ERROR", /listing/));
});

test("the object after the first thousand is read", async () => {
  const keys = Array.from({ length: 1001 }, (_, i) => `many/${String(i).padStart(4, "0")}.csv`);
  for (let i = 0; i < keys.length; i += 11) await Promise.all(keys.slice(i, i + 11).map((key, j) => put(key, `a\n${i + j}`)));
  expect(await values(at("many/*00.csv"))).toEqual(Array.from({ length: 11 }, (_, i) => i * 100));
});

test("two columns of twenty fetch under a fifth, and a filter on a partition leaves the other files alone", async () => {
  await putAll({ "wide/k=1/p.parquet": wide, "wide/k=2/p.parquet": wide });
  traffic.received = 0;
  const frame: any = await pt.readParquet(at("wide"), options);
  expect(await frame.select(["id", "c7"]).count().toList()).toEqual([8 * GROUP, 8 * GROUP]);
  expect((await frame.select(["id", "c7"]).max().toList())[0]).toBe(4 * GROUP - 1);
  expect(traffic.received / wide.length / 2).toBeLessThan(0.2);
  const before = requests.length;
  const rows = await frame.filter(frame.col("k").eq(2).and(frame.col("id").eq(5))).toRecords({ index: true });
  expect(rows).toMatchObject([{ index: 4 * GROUP + 5, id: 5, k: 2 }]);
  expect(requests.slice(before).filter(({ url }) => !url!.includes("k%3D2"))).toEqual([]);
});

test("an object that is replaced, cut short or aborted in the middle of a read is an error", async () => {
  await put("changing.parquet", wide);
  const frame: any = await pt.readParquet(at("changing.parquet"), options);
  const stopper = new AbortController();
  for (const [stop, code] of [
    [(response) => response.destroy(), "CONNECTION_FAILED"],
    [() => stopper.abort(), "ABORTED"],
  ] as const) {
    intercept(/^GET/, (_, response) => response.writeHead(200, { "content-length": 99 }).write("a\n1\n", () => stop(response)));
    await expect(pt.readCsv(at("changing.parquet"), { ...options, signal: stopper.signal })).rejects.toMatchObject({ code });
  }
  intercept(/^GET/, forward());
  await put("changing.parquet", Buffer.from(wide).fill(1, 500, 600));
  await expect(frame.col("c1").sum().item()).rejects.toMatchObject(failure("BAD_FILE", /changing.parquet" has changed/));
});

test("a busy server is asked again, and the user's client stays open", async () => {
  await put("busy.csv", "a\n1");
  let refusals = 2;
  intercept(/^GET/, (request, response) => (refusals-- > 0 ? s3Error(503, "SlowDown") : forward())(request, response));
  for (const storageOptions of [{ ...options.storageOptions, retries: 2 }, { client }, { client }])
    expect(await rowsOf(pt.readCsv(at("busy.csv"), { storageOptions }))).toEqual([{ a: 1 }]);
  const both = pt.readCsv(at("busy.csv"), { storageOptions: { ...settings, client } });
  await expect(both).rejects.toMatchObject(failure("INVALID_ARGUMENT", /both client and endpoint/));
});

test("no credential or signature is in an error or a plan", async () => {
  await put("secret.parquet", wide);
  const frame = await pt.readParquet(at("secret.parquet"), options);
  const texts = [frame.toSQL(), await frame.explain()];
  const secrets = Object.values<string>(settings.credentials);
  intercept(/./, (request, response) => {
    const echo = `<Message>${secrets}</Message><SignatureProvided>${request.headers.authorization}</SignatureProvided>`;
    s3Error(403, "SignatureDoesNotMatch", echo)(request, response);
  });
  texts.push(
    await everythingIn(pt.readCsv(at("secret.csv"), options)),
    await everythingIn(pt.range(1).toCsv(at("secret.csv"), options)),
    await everythingIn(pt.readCsv(at(`secret.csv?X-Amz-Credential=${secrets[0]}/us&X-Amz-Signature=1`), options)),
    await everythingIn(pt.readCsv(at("a.csv").replace("//", `//${secrets[0]}:${secrets[1]}@`), options)),
  );
  for (const secret of [...secrets, "Signature="]) expect(texts.join()).not.toContain(secret);
  expect(texts[2]).toMatch(/refused access \(HTTP 403, SignatureDoesNotMatch\)/);
});

test("allowedUrls holds for reading and writing", async () => {
  await putAll({ "open/a.csv": "a\n1", "opener/a.csv": "a\n2" });
  const session = await pt.connect({ allowedDirectories: [], allowedUrls: [at("open")] });
  onTestFinished(() => session.close());
  const frame = await session.readCsv(at("open/*"), options);
  await frame.toParquet(at("open/copy"), options);
  expect(await rowsOf(session.readParquet(at("open/copy"), options))).toEqual([{ a: 1 }]);
  const before = requests.length;
  for (const key of ["opener/a.csv", "open*/a.csv", "open/../opener/a.csv", ""]) {
    await expect(session.readCsv(at(key), options)).rejects.toMatchObject({ code: "ACCESS_DENIED" });
    await expect(frame.toCsv(at(key), options)).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  }
  expect(requests.length).toBe(before);
});
