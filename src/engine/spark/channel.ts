import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type ChannelOptions,
  Client,
  type ClientReadableStream,
  type ClientUnaryCall,
  connectivityState,
  credentials,
  Metadata,
  status,
} from "@grpc/grpc-js";
import { PintailError } from "../../errors.js";
import { onAbort } from "../interrupt/abort.js";
import { abortedError } from "../interrupt/raised.js";
import type { Address } from "./address.js";
import { type Failure, retryDelay, statusOf, translateSparkError } from "./errors.js";
import { type Answers, type ExecuteResponse, type Message, methodOf, type StreamingMethod } from "./protocol.js";

/** The waits, in milliseconds, before each new try at a server that cannot be reached. */
export const RETRY_DELAYS: readonly number[] = [20, 100, 400, 1000, 1500, 2000, 2000, 3000];

/** One message, or all those of a method that takes a stream. */
type Request = Message | Message[];

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** In milliseconds, for each try. */
  readonly timeout?: number;
  readonly delays?: readonly number[];
}

/** Tidying up must not hold a program back for long. */
export const BRIEFLY: CallOptions = { timeout: 5000, delays: [] };

/** Pings find a link that died without closing its socket. */
function keepAliveOptions(keepAlive: Address["keepAlive"]): ChannelOptions {
  if (!keepAlive) return {};
  return {
    "grpc.keepalive_time_ms": keepAlive.time,
    "grpc.keepalive_timeout_ms": keepAlive.timeout,
    "grpc.keepalive_permit_without_calls": Number(keepAlive.withoutCalls),
  };
}

function newClient(address: Address): Client {
  // Without a scheme, gRPC would take a host named "unix" for one.
  return new Client(`dns:${address.endpoint}`, address.tls ? credentials.createSsl() : credentials.createInsecure(), {
    "grpc.max_send_message_length": address.maxMessageBytes,
    "grpc.max_receive_message_length": address.maxMessageBytes,
    // The default of 64 KB would starve a distant client.
    "grpc-node.flow_control_window": 2 * 2 ** 20,
    "grpc.initial_reconnect_backoff_ms": 100,
    "grpc.max_reconnect_backoff_ms": 1000,
    ...keepAliveOptions(address.keepAlive),
    "grpc.use_local_subchannel_pool": 1,
    "grpc.enable_retries": 0,
    "grpc.enable_channelz": 0,
    "grpc.service_config_disable_resolution": 1,
  });
}

/** One Spark Connect session over gRPC. An idle channel does not keep the process alive. */
export class SparkChannel {
  readonly #address: Address;
  readonly #metadata = new Metadata();
  readonly #stops = new Set<(error: PintailError) => void>();
  readonly #pending = new Set<Promise<unknown>>();
  #client: Client;
  #caller: Message;
  #ended = false;

  constructor(address: Address) {
    this.#address = address;
    for (const [name, value] of address.headers) this.#metadata.set(name, value);
    this.#caller = {
      sessionId: address.sessionId ?? randomUUID(),
      userContext: { userId: address.userId },
      clientType: `${address.userAgent} os/${process.platform} node/${process.versions.node}`,
    };
    this.#client = newClient(address);
  }

  get maxMessageBytes(): number {
    return this.#address.maxMessageBytes;
  }

  /** Names the server's side of the session in every later request, so that a restarted server refuses them. */
  bind(observedSessionId: string | undefined): void {
    this.#caller = { ...this.#caller, observedSessionId };
  }

  /** A call's status has only the start of the outermost exception. The server gives the rest on request. */
  async translate(failure: Failure): Promise<PintailError> {
    const causes = async (): Promise<string[]> => {
      const { errorId } = statusOf(failure);
      if (!errorId) return [];
      return (await this.send("FetchErrorDetails", { errorId }, BRIEFLY)).errors.map(({ message = "" }) => message);
    };
    return translateSparkError(failure, await causes().catch(() => []), this.#address);
  }

  /** Calls `stop` if the signal aborts or the session closes, or throws if either has. The result ends the watch. */
  watch(signal: AbortSignal | undefined, stop: (error: PintailError) => void): () => void {
    if (this.#ended) throw closedError();
    if (signal?.aborted) throw abortedError(signal);
    const unsubscribe = onAbort(signal, () => stop(abortedError(signal as AbortSignal)));
    this.#stops.add(stop);
    return () => {
      unsubscribe();
      this.#stops.delete(stop);
    };
  }

  /** Pings start only once there is a connection, and gRPC would wait for ever for one that a dead link never answers. */
  #limitConnecting(call: ClientUnaryCall): void {
    const [client, { keepAlive }] = [this.#client, this.#address];
    const state = (): connectivityState => client.getChannel().getConnectivityState(false);
    if (!keepAlive || state() === connectivityState.READY) return;
    const timer = setTimeout(() => {
      if (state() === connectivityState.READY || client !== this.#client || this.#ended) return;
      call.call?.cancelWithStatus(status.DEADLINE_EXCEEDED, `No connection after ${keepAlive.timeout} ms.`);
      // Later calls must not wait for the same socket.
      this.#client = newClient(this.#address);
      client.close();
    }, keepAlive.timeout).unref();
    call.once("metadata", () => clearTimeout(timer)).once("status", () => clearTimeout(timer));
  }

  #attempt(method: keyof Answers, message: Request, { signal, timeout }: CallOptions): Promise<unknown> {
    const { path, request, response } = methodOf(method);
    const [codecs, options] = [
      [path, request.encode, response.decode] as const,
      timeout ? { deadline: Date.now() + timeout } : {},
    ];
    return new Promise((resolve, reject) => {
      const settle = (error: unknown, answer: unknown): void => {
        unsubscribe();
        if (error) reject(error);
        else resolve(answer);
      };
      const stream = Array.isArray(message) && this.#client.makeClientStreamRequest(...codecs, this.#metadata, options, settle);
      const call =
        stream || this.#client.makeUnaryRequest(...codecs, { ...this.#caller, ...message }, this.#metadata, options, settle);
      const unsubscribe = onAbort(signal, () => call.cancel());
      this.#limitConnecting(call);
      if (!stream) return;
      for (const part of message as Message[]) stream.write({ ...this.#caller, ...part });
      stream.end();
    });
  }

  /** Sends a request that is safe to repeat. It rejects with a `Failure`. */
  async send<M extends keyof Answers>(method: M, message: Request, options: CallOptions): Promise<Answers[M]> {
    const { signal, delays = RETRY_DELAYS } = options;
    for (let tries = 0; ; tries++) {
      try {
        return (await this.#attempt(method, message, options)) as Answers[M];
      } catch (failure) {
        const delay =
          tries < delays.length && "details" in (failure as object) ? retryDelay(failure as Failure, delays[tries]) : null;
        if (delay === null) throw failure;
        await sleep(delay, undefined, { signal });
      }
    }
  }

  /** The same for a user's call, which an abort or the end of the session stops. */
  async call<M extends keyof Answers>(method: M, message: Request, options: CallOptions): Promise<Answers[M]> {
    const stopper = new AbortController();
    const unwatch = this.watch(options.signal, (error) => stopper.abort(error));
    try {
      return await this.send(method, message, { ...options, signal: stopper.signal });
    } catch (failure) {
      if (stopper.signal.aborted) throw stopper.signal.reason;
      throw "details" in (failure as object) ? await this.translate(failure as Failure) : failure;
    } finally {
      unwatch();
    }
  }

  open(method: StreamingMethod, message: Message): ClientReadableStream<ExecuteResponse> {
    const { path, request, response } = methodOf(method);
    const decode = response.decode as (bytes: Buffer) => ExecuteResponse;
    const call = this.#client.makeServerStreamRequest(
      path,
      request.encode,
      decode,
      { ...this.#caller, ...message },
      this.#metadata,
    );
    this.#limitConnecting(call);
    return call;
  }

  /** Lets tidying go on behind the user's back. The server does the same in time, so a failure does not matter. */
  inBackground(work: Promise<unknown>): void {
    const settled: Promise<unknown> = work.catch(() => {}).then(() => this.#pending.delete(settled));
    this.#pending.add(settled);
  }

  /** Stops what is running, and frees the session on the server unless it was joined. */
  async close(): Promise<void> {
    this.#ended = true;
    for (const stop of [...this.#stops]) stop(closedError());
    await Promise.all(this.#pending);
    if (this.#address.sessionId === null && this.#caller.observedSessionId)
      await this.send("ReleaseSession", {}, BRIEFLY).catch(() => {});
    this.#client.close();
  }
}

function closedError(): PintailError {
  return new PintailError("SESSION_CLOSED", "The session is closed. Connect again, and read the data in the new session.");
}
