import type { RunOptions } from "../engine.js";

// State that a user's query shares with the queries that its stages run, so that a function which several of them read still
// runs once. It travels in `RunOptions`, under a symbol.

const SCOPE = Symbol("pintail.queryScope");

type Scoped = RunOptions & { readonly [SCOPE]?: { readonly stored: Map<unknown, unknown>; readonly closing: AbortSignal } };

/** Starts a scope, unless the options already carry one. `closing` aborts when the session closes. */
export function withQueryScope<O extends RunOptions>(options: O, closing: AbortSignal): O {
  return (options as Scoped)[SCOPE] ? options : { ...options, [SCOPE]: { stored: new Map(), closing } };
}

/** Whether these are the options of a query that a stage runs for another. */
export function isNested(options: RunOptions): boolean {
  return SCOPE in options;
}

/** What the query's stages have stored so far. Whoever adds an entry removes it on release. */
export function storedByStages<K, V>(options: RunOptions): Map<K, V> {
  return ((options as Scoped)[SCOPE]?.stored ?? new Map()) as Map<K, V>;
}

/** Aborts when the query's session closes. */
export function closingOf(options: RunOptions): AbortSignal | undefined {
  return (options as Scoped)[SCOPE]?.closing;
}
