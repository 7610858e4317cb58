import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type ClientReadableStream, status } from "@grpc/grpc-js";
import type { RunOptions } from "../engine.js";
import { BRIEFLY, type CallOptions, RETRY_DELAYS, type SparkChannel } from "./channel.js";
import { type Failure, retryDelay } from "./errors.js";
import { type ExecuteResponse, INTERRUPT_ONE, type Message } from "./protocol.js";

// Spark keeps the last 10 MB that it sent, so what is lost in flight with a connection must be well below that.
const CHUNK_BYTES = 2 ** 20;
const RELEASE_EVERY_BYTES = 8 * 2 ** 20;
// An open call keeps the process alive, so it is dropped when nobody reads.
const PARK_AFTER = 2000;
// Spark abandons an execution that has had no call for five minutes.
const VISIT_EVERY = 60_000;
// A request to stop a job is tried again, or one dropped connection would leave the job running.
const INSISTING: CallOptions = { ...BRIEFLY, delays: RETRY_DELAYS.slice(0, 3) };

/** One gRPC call's part of the responses. */
class Leg {
  readonly #call: ClientReadableStream<ExecuteResponse>;
  #status: Failure | null = null;
  #drained = false;

  constructor(call: ClientReadableStream<ExecuteResponse>, changed: () => void) {
    this.#call = call;
    call.on("error", () => {});
    call.on("readable", changed);
    call.on("status", (ending: Failure) => {
      this.#status = ending;
      changed();
    });
    call.on("end", () => {
      this.#drained = true;
      changed();
    });
  }

  /** How the call ended, once all that came before has been read. */
  get ending(): Failure | null {
    return this.#drained ? this.#status : null;
  }

  read(): ExecuteResponse | null {
    return this.#call.read();
  }

  cancel(): void {
    this.#call.cancel();
  }
}

/** A plan running on the server. Its responses come once each and in order, over as many calls as it takes. */
class Execution {
  readonly #channel: SparkChannel;
  readonly #plan: Message;
  readonly #operationId = randomUUID();
  readonly #held: ExecuteResponse[] = [];
  #leg: Leg | null = null;
  #lastResponseId: string | undefined;
  #started = false;
  #complete = false;
  #ended = false;
  #stopped: Error | null = null;
  #wake = (): void => {};
  #idle: NodeJS.Timeout | undefined;
  #visits: NodeJS.Timeout | undefined;

  constructor(channel: SparkChannel, plan: Message) {
    this.#channel = channel;
    this.#plan = plan;
  }

  #open(): ClientReadableStream<ExecuteResponse> {
    const operationId = this.#operationId;
    const preferredArrowChunkSize = Math.min(CHUNK_BYTES, this.#channel.maxMessageBytes >> 1);
    const requestOptions = [
      { reattachOptions: { reattachable: true } },
      { resultChunkingOptions: { allowArrowBatchChunking: true, preferredArrowChunkSize } },
    ];
    const call = this.#started
      ? this.#channel.open("ReattachExecute", { operationId, lastResponseId: this.#lastResponseId })
      : this.#channel.open("ExecutePlan", { operationId, plan: this.#plan, requestOptions });
    this.#started = true;
    return call;
  }

  #attach(): Leg {
    clearInterval(this.#visits);
    return new Leg(this.#open(), () => this.#wake());
  }

  #receive(): ExecuteResponse | null {
    const response = this.#leg?.read() ?? null;
    if (response) this.#lastResponseId = response.responseId;
    if (response?.resultComplete) this.#complete = true;
    return response;
  }

  /** Waits for something to happen, or for `delay` milliseconds. */
  #wait(delay?: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise<void>((resolve) => {
      this.#wake = resolve;
      if (delay !== undefined) timer = setTimeout(resolve, delay);
    }).then(() => clearTimeout(timer));
  }

  #park(): void {
    if (!this.#leg) return;
    for (let response = this.#receive(); response; response = this.#receive()) this.#held.push(response);
    this.#leg.cancel();
    this.#leg = null;
    // They go on while the reader works through what is held, however slowly.
    if (!this.#complete) this.#visits = setInterval(() => this.#visit(), VISIT_EVERY).unref();
  }

  /**
   * Shows the server that the result is still wanted. The call ends at its first response, since gRPC would read on, and the
   * server would then forget responses that the reader has yet to get.
   */
  #visit(): void {
    const call = this.#open().on("error", () => {});
    call.once("data", () => call.cancel());
    setTimeout(() => call.cancel(), PARK_AFTER).unref();
  }

  /** The next response, or null after the one that says that the result is complete. */
  async next(): Promise<ExecuteResponse | null> {
    clearTimeout(this.#idle);
    for (let failures = 0; ; ) {
      if (this.#stopped) throw this.#stopped;
      const response = this.#held.shift() ?? this.#receive();
      if (response) {
        this.#idle = setTimeout(() => this.#park(), PARK_AFTER).unref();
        return response;
      }
      if (this.#complete) return null;
      this.#leg ??= this.#attach();
      const { ending } = this.#leg;
      if (!ending) {
        await this.#wait();
        continue;
      }
      this.#leg = null;
      // The server ends each call after a while. Only `resultComplete` ends the result.
      if (ending.code === status.OK) {
        await this.#wait(RETRY_DELAYS[0]);
        continue;
      }
      const neverArrived = !this.#lastResponseId && ending.details.includes("INVALID_HANDLE.OPERATION_NOT_FOUND");
      const usual = RETRY_DELAYS[failures++];
      const delay = usual === undefined ? null : (retryDelay(ending, usual) ?? (neverArrived ? usual : null));
      if (delay === null) throw await this.#channel.translate(ending);
      if (neverArrived) this.#started = false;
      await this.#wait(delay);
    }
  }

  /** Lets the server forget the responses up to this one. */
  releaseUntil(responseId: string): void {
    const request = { operationId: this.#operationId, releaseUntil: { responseId } };
    this.#channel.inBackground(this.#channel.send("ReleaseExecute", request, BRIEFLY));
  }

  /** Interrupts the job, and makes `next` throw. */
  stop(error: Error): void {
    this.#stopped ??= error;
    this.end();
    this.#wake();
  }

  end(): void {
    if (this.#ended) return;
    this.#ended = true;
    clearTimeout(this.#idle);
    clearInterval(this.#visits);
    if (this.#started) this.#channel.inBackground(this.#release());
  }

  async #interrupt(): Promise<void> {
    const request = { operationId: this.#operationId, interruptType: INTERRUPT_ONE };
    // An interrupt can overtake the request that starts the job, and then finds nothing to stop.
    for (const delay of RETRY_DELAYS) {
      const { interruptedIds } = await this.#channel.send("Interrupt", request, INSISTING);
      this.#receive();
      if (interruptedIds.length || this.#lastResponseId || !this.#leg || this.#leg.ending) break;
      await sleep(delay);
    }
  }

  async #release(): Promise<void> {
    // Releasing stops a job too, so it is worth trying when the interrupt has failed.
    if (this.#stopped && !this.#complete) await this.#interrupt().catch(() => {});
    const request = { operationId: this.#operationId, releaseAll: {} };
    await this.#channel.send("ReleaseExecute", request, this.#complete ? BRIEFLY : INSISTING).finally(() => this.#leg?.cancel());
  }
}

/** Runs a plan. It ends early only by throwing, and a reader that leaves early stops the job. */
export async function* runPlan(
  channel: SparkChannel,
  plan: Message,
  { signal, onProgress }: RunOptions,
): AsyncGenerator<ExecuteResponse> {
  const execution = new Execution(channel, plan);
  const unwatch = channel.watch(signal, (error) => execution.stop(error));
  let unreleased = 0;
  try {
    for (let response = await execution.next(); response; response = await execution.next()) {
      const stages = response.executionProgress?.stages ?? [];
      const done = stages.reduce((sum, stage) => sum + (stage.numCompletedTasks ?? 0), 0);
      const all = stages.reduce((sum, stage) => sum + (stage.numTasks ?? 0), 0);
      // Spark adds stages as it goes, so all known tasks being done is not yet the end.
      if (all) onProgress?.({ fraction: done / (all + 1) });
      yield response;
      unreleased += response.arrowBatch?.data.length ?? 0;
      if (unreleased < RELEASE_EVERY_BYTES) continue;
      execution.releaseUntil(response.responseId);
      unreleased = 0;
    }
  } finally {
    unwatch();
    execution.end();
  }
}
