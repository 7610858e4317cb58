import { invalidArgument, PintailError, quote } from "../../errors.js";
import type { KyselyExecutor } from "../../sql/kysely.js";
import { fragment, identifier, parameter } from "../../sql/nodes.js";
import { tablePathOf } from "../interchange/tables.js";
import { compileFor, NoConnection, type Pooled, type ServerLink, withLink } from "./link.js";
import { mysql } from "./mysql/server.js";
import { postgres } from "./postgres/server.js";
import type { Server } from "./server.js";
import { sqlite } from "./sqlite/server.js";

// Class names do not survive a bundler, so a server is told by how Kysely writes a name and a parameter for it.
const SERVERS = new Map<string, Server>([
  ['"a" $1', postgres],
  ["`a` ?", mysql],
  ['"a" ?', sqlite],
]);

const LOST = /^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENET)/;

const ADVICE: Partial<Record<PintailError["code"], string>> = {
  CONNECTION_FAILED: "The connection failed",
  OUT_OF_DISK: "The database's disk is full",
};

/** The user's `con`: a Kysely instance or transaction, of any copy of Kysely. */
export class Database implements Pooled {
  readonly con: object;
  readonly executor: KyselyExecutor;
  readonly isTransaction: boolean;
  readonly server: Server;

  constructor(con: unknown) {
    const given = con as { getExecutor?(): KyselyExecutor; isTransaction?: unknown };
    if (typeof given?.getExecutor !== "function" || typeof given.isTransaction !== "boolean") {
      // Text is likely to be an address with a password in it.
      const what = typeof con === "string" ? "text" : quote(con);
      throw invalidArgument(`con must be a Kysely instance or transaction, not ${what}. Make one with new Kysely({ dialect }).`);
    }
    this.con = given;
    this.executor = given.getExecutor();
    this.isTransaction = given.isTransaction;
    const server = SERVERS.get(compileFor(this.executor, fragment`${identifier("a")} ${parameter(0)}`).sql);
    if (!server) throw new PintailError("UNSUPPORTED", "con must be on PostgreSQL, MySQL or SQLite.");
    this.server = server;
  }

  /** Runs `work` on one connection. `task` continues "could not" in the message of a failure. */
  async use<T>(task: string, signal: AbortSignal | undefined, work: (link: ServerLink) => Promise<T>): Promise<T> {
    try {
      return await withLink(this, signal, work);
    } catch (error) {
      throw this.#translated(error, task);
    }
  }

  #translated(error: unknown, task: string): unknown {
    if (error instanceof PintailError || !(error instanceof Error)) return error;
    const fields = error as Error & Record<string, unknown>;
    const isLost = error instanceof NoConnection || LOST.test(String(fields.code));
    const code = isLost ? "CONNECTION_FAILED" : (this.server.errorCode(fields) ?? "ENGINE_ERROR");
    const detail = [ADVICE[code], error.message.replace(/\.$/, "")].filter(Boolean).join(": ");
    const ended = error instanceof NoConnection && this.isTransaction;
    const advice = ended ? " A frame from readTable reads on each query: call cache() before its transaction ends." : "";
    const cause = error instanceof NoConnection ? error.cause : error;
    return new PintailError(code, `${this.server.title} could not ${task}. ${detail}.${advice}`, { cause });
  }
}

/** A table's name, after its schema if that is given. */
export function schemaAndName(name: unknown): string[] {
  const path = tablePathOf(name);
  if (path.length > 2) throw invalidArgument(`With con, a table's name has at most a schema before it, unlike ${quote(name)}.`);
  return path;
}
