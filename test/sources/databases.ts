import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { MysqlDialect, PostgresDialect } from "kysely";
import mysql from "mysql2";
import pg from "pg";
import * as pt from "pintail";
import { afterAll, describe, expect, inject, test, vi } from "vitest";
import { type Backend, backendOn } from "../databases/backend.js";
import { interruptingSuite, LONG_ROWS, longFrame } from "../databases/interrupting.js";
import { pushdownSuite } from "../databases/pushdown.js";
import { readingSuite } from "../databases/reading.js";
import { writingSuite } from "../databases/writing.js";
import { failure } from "../support/failures.js";

type Server = "postgres" | "mysql";

function open(name: Server, settings, size = 1): Backend {
  return backendOn(
    name,
    name === "postgres"
      ? new PostgresDialect({ pool: new pg.Pool({ ...settings, max: size }) })
      : new MysqlDialect({ pool: mysql.createPool({ ...settings, connectionLimit: size }) }),
  );
}

/** An empty database of this test file's own, read in a zone whose clocks change. `reopen` gives another pool on it. */
export async function freshDatabase(name: Server) {
  const admin = open(name, inject(name));
  const settings = { ...inject(name), database: `test_${randomUUID().slice(0, 8)}` };
  await admin.run(`create database ${settings.database}${name === "mysql" ? " character set utf8mb4" : ""}`);
  vi.stubEnv("TZ", "America/New_York");
  const opened: Backend[] = [];
  const reopen = (options = {}, size = 1) => opened[opened.push(open(name, { ...settings, ...options }, size)) - 1];
  afterAll(async () => {
    vi.unstubAllEnvs();
    await Promise.all(opened.map(({ con }) => con.destroy()));
    await admin.run(`drop database ${settings.database}`);
    await admin.con.destroy();
  });
  return { ...reopen(), reopen, settings };
}

/** A relay to the server that drops a connection, once, when more than `left` bytes have passed. */
async function relayTo({ host, port }) {
  const relay = { left: Infinity, port: 0, close: () => server.close() };
  const server = createServer((client) => {
    const upstream = connect(port, host);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      from.pipe(to);
      from.on("error", () => {}).on("close", () => to.destroy());
      from.on("data", ({ length }) => {
        relay.left -= length;
        if (relay.left >= 0) return;
        relay.left = Infinity;
        from.destroy();
      });
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  relay.port = (server.address() as { port: number }).port;
  return relay;
}

export function serverSuites(backend: Awaited<ReturnType<typeof freshDatabase>>) {
  const { con, name, run, tables, reopen, settings } = backend;
  readingSuite(backend);
  writingSuite(backend);
  pushdownSuite(backend, 100);
  interruptingSuite(backend);

  describe("connections", () => {
    test("one that drops in the middle of a read or a write", async () => {
      const relay = await relayTo(settings);
      const shaky = reopen({ port: relay.port });
      const lost = failure("CONNECTION_FAILED", /connection failed/);
      await longFrame().toTable("far", { con });
      const df = await pt.readTable("far", { con: shaky.con });
      const before = await tables();
      const attempts = [
        () => df.toRecords(),
        () => pt.readSql("select * from far", { con: shaky.con }),
        () => longFrame().toTable("far", { con: shaky.con }),
        () => longFrame().toTable("far", { con: shaky.con, mode: "append" }),
      ];
      for (const attempt of attempts) {
        relay.left = 2_000_000;
        await expect(attempt()).rejects.toMatchObject(lost);
        expect([await df.len(), await tables()]).toEqual([LONG_ROWS, before]);
      }
      relay.left = 0;
      await expect(df.len()).rejects.toMatchObject(lost);
      relay.left = 2_000_000;
      const inside = shaky.con.transaction().execute((trx) => longFrame().toTable("far", { con: trx, mode: "append" }));
      await expect(inside).rejects.toThrow();
      expect(await df.len()).toBe(LONG_ROWS);
      relay.close();
    });

    test("an abort stops a slow query on the server", async () => {
      const pair = reopen({}, 2);
      const slow = `select ${name === "postgres" ? "pg_sleep(600)::text" : "sleep(600)"} as nap`;
      await expect(pt.readSql(slow, { con: pair.con, signal: AbortSignal.timeout(300) })).rejects.toMatchObject({
        code: "ABORTED",
      });
      // Both connections can be had at once only if the sleeper has been given back.
      const both = pair.con.connection().execute(() => pair.run("select 1 as one"));
      expect(await both).toEqual([{ one: 1 }]);
    });

    test("a server whose disk fills in the middle of an append", async () => {
      await longFrame().head(2).toTable("filling", { con });
      // The trigger raises the server's own error for a full disk.
      await (name === "postgres"
        ? run(
            "create function no_room() returns trigger language plpgsql as $$ begin raise disk_full; end $$",
            "create trigger fills before insert on filling for each row when (new.id = 100000) execute function no_room()",
          )
        : run(`create trigger fills before insert on filling for each row
            if new.id = 100000 then signal sqlstate 'HY000' set mysql_errno = 1114, message_text = 'The table is full'; end if`));
      await expect(longFrame().toTable("filling", { con, mode: "append" })).rejects.toMatchObject(
        failure("OUT_OF_DISK", /disk is full/),
      );
      expect(await (await pt.readTable("filling", { con })).len()).toBe(2);
    });

    test("no password is in a plan or an error", async () => {
      await pt.range(1).toTable("plain", { con });
      expect(await (await pt.readTable("plain", { con })).explain({ analyze: true })).not.toContain(settings.password);
      const error = await pt.readTable("plain", { con: reopen({ password: "made-up-secret" }).con }).catch((thrown) => thrown);
      expect(error).toMatchObject(failure("CONNECTION_FAILED", /password/));
      expect(JSON.stringify([error.stack, error.cause, error.cause.stack])).not.toContain("made-up-secret");
    });
  });
}
