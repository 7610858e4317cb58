import { inspect } from "node:util";
import { status } from "@grpc/grpc-js";
import * as pt from "pintail";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { answer, COMPLETE, mockServer, rows } from "./mock-server.js";

async function connected(handlers, parameters = "") {
  const server = await mockServer(handlers);
  const session = await pt.connect(server.url + parameters);
  onTestFinished(() => session.close().finally(server.stop));
  // The mock decides the rows.
  const frame = session.range(100);
  return { ...server, session, frame, ids: async (options?) => (await frame.toRecords(options)).map(({ id }) => id) };
}

const DROPPED = { code: status.UNAVAILABLE, details: "Connection dropped" };
const internal = (details) => ({ code: status.INTERNAL, details });

describe("results", () => {
  test("a stream that drops, or ends without saying that it is complete, goes on where it stopped", async () => {
    const { ids, calls, session } = await connected({
      ExecutePlan: answer([rows(0, 2)], DROPPED),
      ReattachExecute: [
        answer([rows(2, 3)]),
        answer([], internal("[INVALID_CURSOR.DISCONNECTED] …")),
        answer([rows(3, 4), COMPLETE]),
      ],
    });
    expect(await ids()).toEqual([0, 1, 2, 3]);
    expect(calls.ReattachExecute.map((call) => call.lastResponseId)).toEqual(["rows-2", "rows-3", "rows-3"]);
    await session.close();
    const [{ operationId, observed, sessionId }] = calls.ExecutePlan;
    expect(observed).toBe("server-side");
    expect(calls.ReleaseExecute).toMatchObject([{ operationId, all: {} }]);
    expect(calls.ReleaseSession).toMatchObject([{ sessionId }]);
  });

  test("a plan is sent again only if it never arrived", async () => {
    const unknown = answer([], internal("[INVALID_HANDLE.OPERATION_NOT_FOUND] …"));
    const lost = await connected({
      ExecutePlan: [answer([], DROPPED), answer([rows(0, 1), COMPLETE])],
      ReattachExecute: unknown,
    });
    expect(await lost.ids()).toEqual([0]);
    const forgotten = await connected({ ExecutePlan: answer([rows(0, 1)], DROPPED), ReattachExecute: unknown });
    await expect(forgotten.ids()).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
    expect(forgotten.calls.ExecutePlan).toHaveLength(1);
  });

  const { batch } = rows(0, 3);
  const chunk = (i) => ({
    id: `chunk-${i}`,
    batch: { ...batch, data: batch.data.subarray(i * 101, i < 2 ? i * 101 + 101 : undefined), chunk: i, chunks: 3 },
  });

  test("the chunks of a batch are joined, also across a drop", async () => {
    const { ids } = await connected({
      ExecutePlan: answer([chunk(0)], DROPPED),
      ReattachExecute: answer([chunk(1), chunk(2), rows(3, 4), COMPLETE]),
    });
    expect(await ids()).toEqual([0, 1, 2, 3]);
  });

  test.each([
    ["a missing batch", [rows(0, 2), rows(4, 6)]],
    ["a repeated batch", [rows(0, 2), rows(0, 2)]],
    ["a missing chunk", [chunk(0), chunk(2)]],
    ["a missing last chunk", [chunk(0), chunk(1)]],
    ["a wrong count", [{ id: "x", batch: { ...batch, rows: 4 } }]],
    ["bytes that are cut short", [{ id: "x", batch: { ...batch, data: batch.data.subarray(0, -20) } }]],
  ])("%s is an error", async (_, responses) => {
    const { ids } = await connected({ ExecutePlan: answer([...responses, COMPLETE]) });
    await expect(ids()).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
  });

  test("messages may pass gRPC's default size, but not the connection string's", async () => {
    const handlers = { ExecutePlan: answer([rows(0, 300_000), rows(300_000, 600_000), COMPLETE]) };
    const { frame, calls } = await connected(handlers);
    expect((await frame.collect()).length).toBe(600_000);
    await vi.waitFor(() => expect(calls.ReleaseExecute.filter((call) => call.until)).toHaveLength(1));
    const { ids } = await connected(handlers, "/;grpc_max_message_size=100000");
    await expect(ids()).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
      message: expect.stringContaining("grpc_max_message_size"),
    });
  });

  test("progress rises to 1", async () => {
    const progress = (id, ...stages) => ({ id, progress: { stages } });
    const { ids } = await connected({
      ExecutePlan: answer([
        progress("a", { tasks: 3, done: 2 }),
        progress("b", { tasks: 3, done: 3 }, { tasks: 9 }),
        rows(0, 1),
        COMPLETE,
      ]),
    });
    const seen = [];
    await ids({ onProgress: ({ fraction }) => seen.push(fraction) });
    expect(seen).toEqual([0.5, 0.5, 1]);
  });

  test("a reader that pauses holds no call open, and then goes on", async () => {
    let cancelled = null;
    const dropped = new Promise((resolve) => {
      cancelled = resolve;
    });
    const { frame } = await connected({
      ExecutePlan: (call) => call.on("cancelled", cancelled).write(rows(0, 1)),
      ReattachExecute: answer([rows(1, 2), COMPLETE]),
    });
    const seen = [];
    for await (const part of frame.batches({ size: 1 })) {
      seen.push(part.length);
      await dropped;
    }
    expect(seen).toEqual([1, 1]);
  });
});

describe("stopping", () => {
  test("an abort interrupts the job, even if it overtakes the plan", async () => {
    const controller = new AbortController();
    const { ids, calls, session } = await connected({
      ExecutePlan: () => controller.abort(),
      Interrupt: [(_, reply) => reply(null, {}), ({ request }, reply) => reply(null, { ids: [request.operationId] })],
    });
    await expect(ids({ signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    await session.close();
    const interrupt = { type: 3, operationId: calls.ExecutePlan[0].operationId };
    expect(calls.Interrupt).toMatchObject([interrupt, interrupt]);
    expect(calls.ReleaseExecute).toHaveLength(1);
  });

  test("leaving a loop releases the execution", async () => {
    const { frame, calls } = await connected({ ExecutePlan: answer([rows(0, 5)], null) });
    for await (const _ of frame.batches({ size: 1 })) break;
    await vi.waitFor(() => expect(calls.ReleaseExecute).toMatchObject([{ all: {} }]));
  });

  test("closing the session stops its queries", async () => {
    const { ids, session, calls } = await connected({ ExecutePlan: () => void session.close() });
    await expect(ids()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
    await session.close();
    expect(calls.Interrupt).toHaveLength(1);
  });

  test("a session that was joined is left open", async () => {
    const sessionId = crypto.randomUUID();
    const { session, calls } = await connected({}, `/;session_id=${sessionId}`);
    await session.close();
    expect(calls.Config).toMatchObject([{ sessionId }]);
    expect(calls.ReleaseSession).toEqual([]);
  });
});

describe("errors", () => {
  const token = "s3cr3t/t0ken==";
  const shown = (value) => inspect(value, { depth: null, showHidden: true });

  test("the token is sent, and shown nowhere", async () => {
    const echo = (call) =>
      call.emit("error", {
        code: status.UNAUTHENTICATED,
        details: `Bad ${call.metadata.get("authorization")}`,
        metadata: call.metadata,
      });
    const { ids, calls, session, frame } = await connected(
      { ExecutePlan: echo },
      `/;token=${token};user_id=ann%20lee;user_agent=app;x-pool=big`,
    );
    const error = await ids().catch((thrown) => thrown);
    expect(error.code).toBe("ACCESS_DENIED");
    expect(calls.Config).toMatchObject([
      {
        user: { userId: "ann lee" },
        clientType: expect.stringMatching(/^app /),
        headers: { authorization: `Bearer ${token}`, "x-pool": "big" },
      },
    ]);
    expect([error, session, frame].map(shown).join()).not.toContain("s3cr3t");
  });

  test("a server that is not there is named, without the token", async () => {
    const { url, stop } = await mockServer();
    stop();
    const error = await pt.connect(`${url}/;token=${token}`).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "CONNECTION_FAILED", message: expect.stringContaining(url.slice(5)) });
    expect(shown(error)).not.toContain("s3cr3t");
  });

  test("use_ssl never falls back to plain text", async () => {
    const { url, stop, calls } = await mockServer();
    onTestFinished(stop);
    await expect(pt.connect(`${url}/;use_ssl=true`)).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
    expect(calls.Config).toEqual([]);
  });

  test.each([
    ["[INVALID_HANDLE.SESSION_CHANGED] The handle is invalid.", "SESSION_CLOSED"],
    ["[ARITHMETIC_OVERFLOW] long overflow. Use 'try_add' to tolerate overflow. SQLSTATE: 22003", "OUT_OF_RANGE"],
    [
      "Job aborted due to stage failure: Task 0 failed (executor 1): java.lang.OutOfMemoryError: Java heap space",
      "OUT_OF_MEMORY",
    ],
    ["[UNRESOLVED_ROUTINE] Cannot resolve routine. SQLSTATE: 42883; line 1\n'Project [secret_plan]", "ENGINE_ERROR"],
  ])("%s", async (details, code) => {
    const { ids } = await connected({ ExecutePlan: answer([], internal(details)) });
    const error = await ids().catch((thrown) => thrown);
    expect(error).toMatchObject({ code, cause: { message: details } });
    expect(error.message).not.toMatch(/SQLSTATE|try_add|secret_plan/);
  });
});
