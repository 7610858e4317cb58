import { setTimeout as sleep } from "node:timers/promises";
import { onAbort, unlessAborted } from "../../engine/interrupt/abort.js";
import { abortedError, throwIfAborted } from "../../engine/interrupt/raised.js";
import { PintailError } from "../../errors.js";
import type { CompiledStatement, KyselyConnection, KyselyExecutor } from "../../sql/kysely.js";
import { joined, raw, type SqlNode } from "../../sql/nodes.js";

// One connection from the user's pool, for the length of one read or write. Statements go straight to it, past the user's plugins,
// and appear in the user's log.

export type ServerStatement = CompiledStatement;

export const QUERY_ID = { queryId: "pintail" };

/** After an abort, how many milliseconds the call waits for the connection to be tidied and given back. */
const GRACE = 1000;

export function compileFor(executor: KyselyExecutor, node: SqlNode | string): ServerStatement {
  return executor.compileQuery(typeof node === "string" ? raw(node) : joined([node]), QUERY_ID);
}

export class ServerLink {
  readonly connection: KyselyConnection;
  readonly signal: AbortSignal | undefined;
  /** Whether the user's `con` is a Kysely transaction. */
  readonly isTransaction: boolean;
  /** Set once it is too late to abort. */
  isCommitting = false;
  /** Statements that could not tidy up after a failure because this connection was lost. Another connection then runs them. */
  readonly leftovers: SqlNode[] = [];
  readonly #executor: KyselyExecutor;
  #stopCancelling: (() => Promise<unknown>) | undefined;

  constructor({ executor, isTransaction }: Pooled, connection: KyselyConnection, signal: AbortSignal | undefined) {
    this.#executor = executor;
    this.isTransaction = isTransaction;
    this.connection = connection;
    this.signal = signal;
  }

  compile(node: SqlNode | string): ServerStatement {
    return compileFor(this.#executor, node);
  }

  /** A statement that has a user's query in it, as `inner`. Any parameters of its own must come before that. */
  around(query: ServerStatement, build: (inner: SqlNode) => SqlNode): ServerStatement {
    // The query may end in a comment.
    const outer = this.compile(build(raw(`${query.sql}\n`)));
    return { ...outer, parameters: [...outer.parameters, ...query.parameters] };
  }

  /** Runs a statement, unless the call has been aborted. */
  async send(statement: ServerStatement): Promise<readonly object[]> {
    throwIfAborted(this.signal);
    return (await this.connection.executeQuery(statement)).rows;
  }

  /** The same for SQL. Each row is a list of its values. */
  async run(node: SqlNode | string): Promise<unknown[][]> {
    return (await this.send(this.compile(node))).map(Object.values);
  }

  /** Runs statements that undo or free something, also after an abort. Their failure would only hide the first one. */
  async tidy(...nodes: (SqlNode | string)[]): Promise<boolean> {
    await this.#stopCancelling?.();
    try {
      for (const node of nodes) await this.connection.executeQuery(this.compile(node));
      return true;
    } catch {
      return false;
    }
  }

  /** Runs the statement that makes a write last. From here on an abort has no effect. */
  async commit(node: SqlNode | string): Promise<void> {
    await this.#stopCancelling?.();
    throwIfAborted(this.signal);
    this.isCommitting = true;
    await this.connection.executeQuery(this.compile(node));
  }

  /**
   * On abort, has another connection of the pool run `cancel`, which interrupts this one's statement. That ends with `tidy`, `commit`
   * or the returned function, each of which waits for it, so that it cannot hit a later statement.
   */
  cancelWith(cancel: SqlNode): () => Promise<unknown> {
    let [isWanted, sent] = [true, undefined as Promise<unknown> | undefined];
    const send = async (): Promise<unknown> =>
      this.#executor.provideConnection(async (other) => {
        if (isWanted) sent = other.executeQuery(this.compile(cancel)).catch(() => {});
        return sent;
      });
    const unsubscribe = onAbort(this.signal, () => void send().catch(() => {}));
    this.#stopCancelling = async () => {
      isWanted = false;
      unsubscribe();
      return sent;
    };
    return this.#stopCancelling;
  }
}

/** The parts of the user's `con` that give connections. */
export interface Pooled {
  readonly executor: KyselyExecutor;
  readonly isTransaction: boolean;
}

/** Runs `work` on a connection, which then goes back to the pool, however the work ends. Errors are the driver's own. */
export async function withLink<T>(
  pool: Pooled,
  signal: AbortSignal | undefined,
  work: (link: ServerLink) => Promise<T>,
): Promise<T> {
  throwIfAborted(signal);
  let link: ServerLink | undefined;
  const attempt = async (): Promise<T> => {
    try {
      return await pool.executor.provideConnection((connection) => {
        throwIfAborted(signal);
        link = new ServerLink(pool, connection, signal);
        return work(link);
      });
    } catch (cause) {
      if (link?.leftovers.length)
        await withLink(pool, undefined, (other) => other.tidy(...(link as ServerLink).leftovers)).catch(() => {});
      throw link || cause instanceof PintailError ? cause : new NoConnection(cause);
    }
  };
  const done = attempt();
  try {
    return await unlessAborted(done, signal);
  } catch (error) {
    if (!signal?.aborted) throw error;
    if (link?.isCommitting) return done;
    if (link) await Promise.race([done.catch(() => {}), sleep(GRACE, undefined, { ref: false })]);
    throw abortedError(signal);
  }
}

/** The pool gave no connection. */
export class NoConnection extends Error {
  constructor(cause: unknown) {
    const { message, code } = Object(cause);
    super(message || code, { cause });
  }
}
