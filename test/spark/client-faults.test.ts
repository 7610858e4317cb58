import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import * as pt from "pintail";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { boundText } from "../../src/sql/spark/parameters.js";
import { parameterPieces, templatePieces } from "../../src/sql/user-text.js";
import { answer, busy, COMPLETE, mockServer, rows, version } from "./mock-server.js";

async function serving(handlers) {
  const server = await mockServer(handlers);
  onTestFinished(server.stop);
  return server;
}

async function connected(url) {
  const session = await pt.connect(url);
  onTestFinished(() => session.close());
  // The mock decides the rows.
  const frame = session.range(100);
  return { session, frame, ids: (options?) => frame.col("id").toList(options) };
}

const internal = (details) => ({ code: status.INTERNAL, details });
const failing = (error) => (_, reply) => reply(error);

describe("a reader that pauses", () => {
  const BATCH = 2 ** 16;

  /** A result of 1 MB batches. As Spark does, it sends as fast as the connection takes them, and keeps only the last ten. */
  function forgetful(count) {
    const state = { sent: 0, calls: 0 };
    const send = async (call) => {
      state.calls++;
      let next = Number(call.request.lastResponseId?.slice("rows-".length) ?? 0) / BATCH;
      if (next < state.sent - 10) return call.emit("error", internal("[INVALID_CURSOR.POSITION_NOT_AVAILABLE] …"));
      for (; next < count && !call.cancelled; next++) {
        state.sent = Math.max(state.sent, next + 1);
        await new Promise((resolve) => call.write(rows(next * BATCH, (next + 1) * BATCH), resolve));
      }
      if (!call.cancelled) answer([COMPLETE])(call);
    };
    return { state, handlers: { ExecutePlan: send, ReattachExecute: send } };
  }

  test("keeps its execution alive, also between slow reads, and loses no rows", async () => {
    const { state, handlers } = forgetful(40);
    const { frame } = await connected(`${(await serving(handlers)).url}/;grpc_keepalive_enabled=false`);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const settled = async () => {
      for (let before = ""; before !== JSON.stringify(state); await sleep(100)) before = JSON.stringify(state);
    };
    let seen = 0;
    for await (const batch of frame.batches({ size: BATCH })) {
      expect(batch.col("id")[0]).toBe(seen++ * BATCH);
      if (seen > 2) continue;
      // The first pause ends the call, and a minute of pauses brings a visit.
      await settled();
      vi.advanceTimersByTime(seen === 1 ? 32_000 : 30_000);
      while (state.calls < seen) await sleep(10);
      await settled();
    }
    expect(seen).toBe(40);
  }, 30_000);
});

describe("a dead link", () => {
  /** A relay to the server. While it is frozen, it takes connections and bytes, and passes nothing on. */
  async function relay(url) {
    const link = { frozen: false, url: "" };
    const sockets = [];
    const server = createServer((near) => {
      const far = connect(Number(url.split(":")[2]), "127.0.0.1");
      sockets.push(near, far);
      for (const [from, to] of [
        [near, far],
        [far, near],
      ])
        from.on("data", (bytes) => link.frozen || to.write(bytes)).on("error", () => {});
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => {
      for (const socket of sockets) socket.destroy();
      server.close();
    });
    link.url = `sc://127.0.0.1:${server.address().port}`;
    return link;
  }

  test("is found by pings, and the session works again when it is back", async () => {
    const freeze = () => {
      link.frozen = true;
    };
    const server = await serving({ ExecutePlan: [freeze, answer([rows(0, 1), COMPLETE])] });
    const link = await relay(server.url);
    const { ids } = await connected(
      `${link.url}/;grpc_keepalive_time_ms=50;grpc_keepalive_timeout_ms=400;grpc_keepalive_without_calls=true`,
    );
    await expect(ids()).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
    expect(Object.keys(server.calls.Config[0].headers).join()).not.toContain("keepalive");
    link.frozen = false;
    // The request to release the first query may have opened a connection that stays dead.
    expect(await ids().catch(() => ids())).toEqual([0]);
  });

  test.each(["enabled=1", "time_ms=0", "timeout_ms=soon", "without_calls=yes"])("grpc_keepalive_%s is refused", async (pair) => {
    const { url } = await serving({});
    await expect(pt.connect(`${url}/;grpc_keepalive_${pair}`)).rejects.toThrow(`grpc_keepalive_${pair.split("=")[0]}`);
  });
});

describe("an error with RetryInfo", () => {
  test("is retried, for a request and for a query", async () => {
    const { url, calls } = await serving({
      Config: [failing(busy(0)), (_, reply) => reply(null, {})],
      ExecutePlan: [answer([], busy(1)), answer([rows(0, 1), COMPLETE])],
      ReattachExecute: answer([], internal("[INVALID_HANDLE.OPERATION_NOT_FOUND] …")),
    });
    expect(await (await connected(url)).ids()).toEqual([0]);
    expect([calls.Config.length, calls.ExecutePlan.length]).toEqual([2, 2]);
  });

  test("is not retried before its delay, which an abort cuts short", async () => {
    const { url, calls } = await serving({ ExecutePlan: answer([], busy(3_600_000)) });
    await expect((await connected(url)).ids({ signal: AbortSignal.timeout(150) })).rejects.toMatchObject({ code: "ABORTED" });
    expect(calls.ReattachExecute).toEqual([]);
  });
});

test("a server that is too old is refused by its version", async () => {
  const old = await serving({ AnalyzePlan: version("3.5.7"), Config: failing(internal("Cannot modify a setting.")) });
  await expect(pt.connect(old.url)).rejects.toMatchObject({
    code: "UNSUPPORTED",
    message: expect.stringMatching(/3\.5\.7.*Spark 4/),
  });
  await connected((await serving({ AnalyzePlan: version("10.0.0-preview") })).url);
});

test("the error for an expired session says why", async () => {
  const { url } = await serving({ ExecutePlan: answer([], internal("[INVALID_HANDLE.SESSION_CLOSED] Session was closed.")) });
  await expect((await connected(url)).ids()).rejects.toMatchObject({
    code: "SESSION_CLOSED",
    message: expect.stringContaining("idle hour"),
  });
});

test.each([
  ["is sent again after a drop", { code: status.UNAVAILABLE, details: "Connection dropped" }, 2],
  ["that is refused still releases the job", internal("No."), 1],
])("an abort's interrupt %s", async (_, error, tries) => {
  const controller = new AbortController();
  const { url, calls } = await serving({
    ExecutePlan: () => controller.abort(),
    Interrupt: [failing(error), ({ request }, reply) => reply(null, { ids: [request.operationId] })],
  });
  const { ids, session } = await connected(url);
  await expect(ids({ signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
  await session.close();
  expect([calls.Interrupt.length, calls.ReleaseExecute.length]).toEqual([tries, 1]);
});

test("a backslash escapes a quote in Spark's strings, but not in raw ones or in DuckDB's", () => {
  const start = String.raw`select 'it\'s ?;', "\"?", r'\', '\\', `;
  expect(parameterPieces(`${start}?`, [1], "backslashes").texts).toEqual([start, ""]);
  expect(templatePieces([start, ", 'x'"], [1], "backslashes").values).toEqual([1]);
  expect(boundText({ text: `${start}?`, parameters: [1] })).toBe(`${start} (1) `);
  expect(parameterPieces(String.raw`select '\', ?, '?'`, [1], "standard").values).toEqual([1]);
});
