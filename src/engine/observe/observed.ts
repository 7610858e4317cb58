import type { PintailError } from "../../errors.js";
import type { Batch } from "../../plan/vector.js";
import type { Sql } from "../../sql/printer.js";
import type { Engine, RunOptions } from "../engine.js";
import { selfClosing } from "../interrupt/abort.js";
import { abortedError } from "../interrupt/raised.js";
import type { ObserverSettings } from "../session/settings.js";
import { wantsBar, withBar } from "./progress-bar.js";

// Reports each statement to the session's `onQuery`, to `onProgress` and to the progress bar.

/** An observer's failure is a warning, so that watching a query never changes its answer. */
export function tell<T>(name: string, observer: ((value: T) => unknown) | undefined, value: T): void {
  const warn = (error: unknown): void =>
    process.emitWarning(`${name} failed: ${error instanceof Error ? error.message : String(error)}`, "PintailWarning");
  try {
    const result = observer?.(value);
    if (result instanceof Promise) result.catch(warn);
  } catch (error) {
    warn(error);
  }
}

/** One statement's progress and log entry. */
class Observation<O extends RunOptions> {
  readonly #started = performance.now();
  readonly #sql: Sql;
  readonly #settings: ObserverSettings;
  readonly #onProgress: RunOptions["onProgress"];
  readonly #bar: boolean;
  #fraction = 0;
  /** What the engine gets. */
  readonly options: O;

  constructor(sql: Sql, options: O, settings: ObserverSettings) {
    this.#sql = sql;
    this.#settings = settings;
    this.#onProgress = options.onProgress;
    this.#bar = !options.onProgress && wantsBar(settings.progressBar);
    // An engine's estimate can fall, and can reach 1 before the end.
    const onProgress: RunOptions["onProgress"] = ({ fraction }) => this.#report(Math.min(fraction || 0, 0.99));
    this.options = this.#bar || options.onProgress ? { ...options, onProgress } : options;
  }

  #report(fraction: number): void {
    this.#fraction = Math.max(this.#fraction, fraction);
    tell("onProgress", this.#onProgress, { fraction: this.#fraction });
  }

  wait<T>(work: Promise<T>): Promise<T> {
    return this.#bar ? withBar(work, () => this.#fraction) : work;
  }

  complete(): void {
    this.#report(1);
  }

  log(rows: number | null, error: unknown): void {
    tell("onQuery", this.#settings.onQuery, {
      sql: this.#sql.text,
      parameters: this.#sql.parameters,
      durationMs: performance.now() - this.#started,
      rows: error ? null : rows,
      error: error as PintailError | null,
    });
  }
}

const script = (statements: readonly Sql[]): Sql => ({
  text: statements.map(({ text }) => text).join(";\n"),
  parameters: statements.flatMap(({ parameters }) => parameters),
});

/** The same engine, with the session's log and progress around each statement. */
export function observed(engine: Engine, settings: ObserverSettings): Engine {
  async function run<T, O extends RunOptions>(
    sql: Sql,
    options: O,
    work: (options: O) => Promise<T>,
    count: (result: T) => number | null = () => null,
  ): Promise<T> {
    const observation = new Observation(sql, options, settings);
    try {
      const result = await observation.wait(work(observation.options));
      observation.complete();
      observation.log(count(result), null);
      return result;
    } catch (error) {
      observation.log(null, error);
      throw error;
    }
  }

  async function* stream(...[sql, dtypes, options]: Parameters<Engine["stream"]>): AsyncGenerator<Batch> {
    const observation = new Observation(sql, options, settings);
    const batches = engine.stream(sql, dtypes, observation.options)[Symbol.asyncIterator]();
    let rows = 0;
    let failure: unknown = null;
    try {
      // The bar shows only while the engine is awaited, since the reader may be printing.
      for (let next = await observation.wait(batches.next()); !next.done; next = await observation.wait(batches.next())) {
        rows += next.value.length;
        yield next.value;
      }
      observation.complete();
    } catch (error) {
      failure = error;
      throw error;
    } finally {
      await batches.return?.();
      observation.log(rows, failure ?? (options.signal?.aborted ? abortedError(options.signal) : null));
    }
  }

  const watched: Partial<Engine> = {
    fetch: (sql, dtypes, options) =>
      run(
        sql,
        options,
        (given) => engine.fetch(sql, dtypes, given),
        ({ length }) => length,
      ),
    stream: (sql, dtypes, options) => selfClosing(stream(sql, dtypes, options), options.signal),
    execute: (sql, options) => run(sql, options, (given) => engine.execute(sql, given)),
    describe: (sql, { signal }) => run(sql, { signal }, (given) => engine.describe(sql, given)),
    explain: (sql, analyze, options) => run(sql, options, (given) => engine.explain(sql, analyze, given)),
    storeQuery: (sql, options) => run(sql, options, (given) => engine.storeQuery(sql, given)),
    transaction:
      engine.transaction &&
      ((statements, options) => run(script(statements), options, async (given) => engine.transaction?.(statements, given))),
  };
  return new Proxy(engine, {
    get(target, key: keyof Engine) {
      const member = watched[key] ?? target[key];
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}
