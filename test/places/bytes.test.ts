import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import * as pt from "pintail";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { FORMATS, leftovers, ROWS, rowsOf, sample } from "./formats.js";

const { at } = files();
const confined = await pt.connect({ allowedDirectories: [], tempDirectory: at("confined") });
afterAll(() => confined.close());

const noSpace = () => Object.assign(new Error("no space"), { code: "ENOSPC", syscall: "write" });

/** Runs `use` in a new session, and gives the files that it has by then. */
async function filesLeftBy(use: (session: pt.Session, folder: string) => Promise<unknown>) {
  const folder = at(`temp${Math.random()}`);
  const session = await pt.connect({ tempDirectory: folder });
  onTestFinished(() => session.close());
  await use(session, folder);
  return leftovers(folder);
}

describe.each(FORMATS)("%s and %s", (reader, writer) => {
  const bytesOf = async () => Buffer.from((await confined.use(() => (sample() as any)[writer]())) as Uint8Array);

  test("read every kind of content, in a session that may open no file", async () => {
    const bytes = await bytesOf();
    const sources = [
      new Uint8Array([9, ...bytes, 9]).subarray(1, -1),
      new Uint8Array(bytes).buffer,
      new Blob([bytes]),
      new File([bytes], "../../upload"),
      new Response(bytes),
      Readable.from([bytes.subarray(0, 3), bytes.subarray(3)]),
      new Blob([bytes]).stream(),
    ];
    for (const source of sources) expect(await rowsOf(confined[reader](source))).toEqual(ROWS);
    expect(await rowsOf(confined[reader]([bytes, new Blob([bytes])]))).toEqual([...ROWS, ...ROWS]);
  });

  test("write to both kinds of stream, and end them", async () => {
    const [node, web] = [new PassThrough(), new TransformStream()];
    for (const [target, output] of [
      [node, node],
      [web.writable, web.readable],
    ]) {
      const [bytes] = await Promise.all([buffer(output as any), confined.use(() => (sample() as any)[writer](target))]);
      expect(await rowsOf((pt as any)[reader](bytes))).toEqual(ROWS);
    }
  });

  test("name the bytes or the file when they are damaged, and keep nothing", async () => {
    const junk = Buffer.from([0x1f, 0x8b, 1, 2, 3]);
    const left = await filesLeftBy(async (session) => {
      await expect(session[reader](junk)).rejects.toMatchObject(failure("BAD_FILE", /^"the bytes" [^/]*$/));
      await expect(session[reader](new File([junk], "Q1 sales"))).rejects.toMatchObject(failure("BAD_FILE", /^"Q1 sales" /));
    });
    expect(left).toEqual([]);
  });
});

test("compression and encodings are found in the content, and a file's name still counts", async () => {
  const text = "a;b\nå;1\n";
  for (const bytes of [gzipSync(text), Buffer.from(`\ufeff${text}`, "utf16le")])
    expect(await rowsOf(pt.readCsv(bytes))).toEqual([{ a: "å", b: 1 }]);
  expect((await pt.readCsv(new File(["a,b,c\td\n1,2,3\t4\n"], "x.tsv"))).columns).toEqual(["a,b,c", "d"]);
  const decoded = Readable.from([Buffer.from(text)], { objectMode: false }).setEncoding("latin1");
  expect(await rowsOf(pt.readCsv(decoded))).toEqual([{ a: "å", b: 1 }]);
});

test("a generator may give lines, or fill one buffer again and again", async () => {
  async function* pieces() {
    yield "a\n";
    for (const buffer of [Buffer.alloc(2), Buffer.alloc(80_000)]) for (const digit of [1, 2, 3]) yield buffer.fill(`${digit}\n`);
  }
  expect(await (await pt.readCsv(pieces())).col("a").sum().item()).toBe(6 * 40_001);
});

test("the frame keeps its own copy", async () => {
  const bytes = Buffer.from("a\n1\n");
  const frame = await pt.readCsv(bytes);
  bytes.fill(0);
  expect(await frame.toRecords()).toEqual([{ a: 1 }]);
});

test("what cannot be read as content is refused", async () => {
  const [used, ended] = [new Response("a\n1"), Readable.from(["a\n1"])];
  await Promise.all([used.text(), buffer(ended)]);
  for (const source of [used, ended])
    await expect(pt.readCsv(source)).rejects.toMatchObject(failure("INVALID_ARGUMENT", /read already/));
  await expect(pt.readCsv(new Response("a\n1", { status: 404 }))).rejects.toMatchObject(failure("FILE_NOT_FOUND", /HTTP 404/));
  await expect(pt.readCsv(Readable.from([{ a: 1 }]))).rejects.toMatchObject(failure("INVALID_ARGUMENT", /bytes or text/));
  await expect(pt.readCsv("a,b\n1,2\n")).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
  await expect(pt.readCsv(["a.csv", Buffer.from("a")])).rejects.toMatchObject(failure("INVALID_ARGUMENT", /cannot mix/));
  await expect(pt.readOrc(Buffer.from("a") as any)).rejects.toMatchObject(failure("UNSUPPORTED", /no bytes/));
  await expect(pt.readCsv(Buffer.from("a"), { storageOptions: {} })).rejects.toMatchObject(
    failure("INVALID_ARGUMENT", /only to/),
  );
  await expect(pt.readCsv(createReadStream(at("absent")))).rejects.toMatchObject(failure("IO_ERROR", /ENOENT/));
});

test("a stream that breaks, an abort and a full disk each stop a read, and leave nothing", async () => {
  const started = () => {
    const stream = new PassThrough();
    stream.write("a\n1\n2");
    return stream;
  };
  const left = await filesLeftBy(async (session) => {
    for (const error of [new Error("reset"), undefined]) {
      const broken = started();
      const reading = session.readCsv(broken, { onProgress: () => void broken.destroy(error) });
      await expect(reading).rejects.toMatchObject(failure("IO_ERROR", /"the bytes" cannot be read: the stream failed/));
    }
    const [stalled, stopper] = [started(), new AbortController()];
    const aborted = session.readCsv(stalled, { signal: stopper.signal, onProgress: () => stopper.abort() });
    await expect(aborted).rejects.toMatchObject({ code: "ABORTED" });
    expect(stalled.destroyed).toBe(true);

    const handle = await open(at("probe"), "w");
    const spy = vi.spyOn(Object.getPrototypeOf(handle), "write").mockRejectedValue(noSpace());
    await expect(session.readCsv(started().end()).finally(() => spy.mockRestore())).rejects.toMatchObject(
      failure("OUT_OF_DISK", /^"the bytes" cannot be copied to a temporary file: the disk is full/),
    );
    await handle.close();
  });
  expect(left).toEqual([]);
});

test("closing the session stops a read that waits for its stream", async () => {
  const [session, stalled] = [await pt.connect(), new PassThrough()];
  stalled.write("a\n");
  await expect(session.readCsv(stalled, { onProgress: () => void session.close() })).rejects.toMatchObject({
    code: "SESSION_CLOSED",
  });
});

test("a stream takes the options of a file, but none of a folder", async () => {
  await sample().toCsv(createWriteStream(at("out")), { compression: "gzip", columns: ["id"] });
  expect(gunzipSync(readFileSync(at("out"))).toString()).toBe("id\n1\n2\n3\n");
  for (const options of [{ mode: "append" }, { partitionCols: "id" }] as const) {
    const refusal = failure("INVALID_ARGUMENT", new RegExp(Object.keys(options)[0]));
    await expect(sample().toParquet(options)).rejects.toMatchObject(refusal);
    await expect(sample().toCsv(new PassThrough(), options)).rejects.toMatchObject(refusal);
  }
});

test("a query that fails leaves the stream untouched", async () => {
  const stream = new PassThrough();
  await expect(new pt.DataFrame({ a: ["x"] }).astype("int64").toCsv(stream)).rejects.toMatchObject({ code: "INVALID_VALUE" });
  expect([stream.readableLength, stream.writableEnded, stream.destroyed]).toEqual([0, false, false]);
});

test("a stream that breaks, an abort and a full disk each stop a write, and the stream is not ended", async () => {
  const left = await filesLeftBy(async (session) => {
    const stopper = new AbortController();
    const cases = [
      [(stream: Writable) => stream.destroy(), failure("IO_ERROR", /closed before all was written/)],
      [(stream: Writable) => stream.destroy(noSpace()), failure("OUT_OF_DISK", /disk is full/)],
      [() => stopper.abort(), { code: "ABORTED" }],
    ] as const;
    for (const [fail, expected] of cases) {
      const stream: Writable = new Writable({ write: () => void fail(stream) });
      await expect(session.range(50_000).toCsv(stream, { signal: stopper.signal })).rejects.toMatchObject(expected);
      expect([stream.writableFinished, stream.destroyed]).toEqual([false, true]);
    }
    await expect(session.range(1).toCsv(createWriteStream(at("no/folder")))).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
  });
  expect(left).toEqual([]);
});
