import type { EventEmitter } from "node:events";
import { PintailError } from "../../../errors.js";
import type { SqlNode } from "../../../sql/nodes.js";
import type { ServerLink } from "../link.js";

// Kysely hands a statement's text to `pg` as it is, and `pg` takes an object with a `submit` method in its place, as it does from
// pg-cursor and pg-copy-streams. That gives access to the protocol: the types of a result, COPY, and rows as bytes. `pg` would make
// a string of every value, so while such a statement runs, its rows are taken off the socket before `pg` sees them.

/** `pg`'s own connection, below its client. */
interface Connection extends EventEmitter {
  readonly stream: EventEmitter;
  query(text: string): void;
  sendCopyFromChunk(data: Buffer): void;
  endCopyFrom(): void;
}

export interface PostgresField {
  readonly name: string;
  readonly dataTypeID: number;
  readonly dataTypeModifier: number;
}

export interface PostgresReply {
  fields: readonly PostgresField[];
  /** Runs of whole DataRow messages. */
  readonly runs: Buffer[];
  rowCount: number;
  inTransaction: boolean;
}

/** A message starts with a letter, and its length without the letter. */
export const HEADER_BYTES = 5;
const [DATA_ROW, READY_FOR_QUERY, IDLE] = [..."DZI"].map((letter) => letter.charCodeAt(0));

/** Puts the rows of the next reply into `reply`, and passes all other messages on. */
function divertRows(socket: EventEmitter, reply: PostgresReply): void {
  const listeners = socket.listeners("data") as ((data: Buffer) => void)[];
  const pass = (data: Buffer): void => {
    for (const listener of listeners) listener(data);
  };
  // The start of a message that has not all arrived, and how many bytes it lacks.
  let [pieces, lacking] = [[] as Buffer[], 0];

  function receive(chunk: Buffer): void {
    pieces.push(chunk);
    lacking -= chunk.length;
    if (lacking > 0) return;
    const data = pieces.length > 1 ? Buffer.concat(pieces) : chunk;
    let [start, at] = [0, 0];
    for (;;) {
      const end = at + HEADER_BYTES > data.length ? at + HEADER_BYTES : at + 1 + data.readUInt32BE(at + 1);
      if (end <= data.length && data[at] === DATA_ROW) {
        reply.rowCount++;
        at = end;
        continue;
      }
      if (at > start) reply.runs.push(data.subarray(start, at));
      if (end > data.length) {
        [pieces, lacking] = [at < data.length ? [data.subarray(at)] : [], end - data.length];
        return;
      }
      if (data[at] === READY_FOR_QUERY) break;
      pass(data.subarray(at, end));
      start = at = end;
    }
    reply.inTransaction = data[at + HEADER_BYTES] !== IDLE;
    for (const listener of listeners) socket.on("data", listener);
    socket.off("data", receive);
    pass(data.subarray(at));
  }

  socket.on("data", receive);
  for (const listener of listeners) socket.off("data", listener);
}

interface Extras {
  /** The data for a COPY FROM STDIN. */
  readonly input?: Buffer;
  /** Called just before the statement is sent. */
  onStart?(connection: Connection): void;
}

/** Runs a statement that has no parameters. */
export async function submit(link: ServerLink, node: SqlNode | string, { input, onStart }: Extras = {}): Promise<PostgresReply> {
  const statement = link.compile(node);
  const reply: PostgresReply = { fields: [], runs: [], rowCount: 0, inTransaction: false };
  let isSent = false;
  let settle: (error?: Error) => void;
  const done = new Promise((resolve, reject) => {
    settle = (error) => {
      // `pg` sets this to stop the timer of its `query_timeout`.
      (query as { callback?(error?: Error): void }).callback?.(error);
      if (error) reject(error);
      else resolve({ rows: [] });
    };
  });
  // It is a String, so that the user's log can treat it as text.
  const query = Object.assign(new String(statement.sql), {
    text: statement.sql,
    // biome-ignore lint/suspicious/noThenProperty: `pg` returns this object, and Kysely awaits it.
    then: done.then.bind(done),
    submit(connection: Connection): void {
      isSent = true;
      onStart?.(connection);
      divertRows(connection.stream, reply);
      connection.query(statement.sql);
    },
    handleRowDescription({ fields }: Pick<PostgresReply, "fields">): void {
      reply.fields = fields;
    },
    handleCopyInResponse(connection: Connection): void {
      connection.sendCopyFromChunk(input as Buffer);
      connection.endCopyFrom();
    },
    handleCommandComplete(): void {},
    handleError: (error: Error): void => settle(error),
    handleReadyForQuery: (): void => settle(),
  });
  await link.send({ ...statement, sql: query as unknown as string });
  if (!isSent) throw new PintailError("UNSUPPORTED", "On PostgreSQL, con must use Kysely's PostgresDialect with a pg pool.");
  return reply;
}

/**
 * When the connection drops, a client that is out of its pool emits an `error` that nothing listens to, which ends the process.
 * Its statement fails with the same error, so this stops that one until the returned function is called.
 */
export function surviveDrop(connection: Connection): () => void {
  const { emit } = connection;
  let isDropped = false;
  connection.emit = (event: string | symbol, ...args: unknown[]): boolean => {
    if (event !== "error" && event !== "end" && event !== "errorMessage") return emit.call(connection, event, ...args);
    try {
      return emit.call(connection, event, ...args);
    } catch {
      isDropped = true;
      return true;
    }
  };
  // A dropped connection may emit more, and is of no more use to anyone.
  return () => {
    if (!isDropped) connection.emit = emit;
  };
}
