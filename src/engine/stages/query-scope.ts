import type { RunOptions } from "../engine.js";

// State that a user's query shares with the queries that its stages run, so that a function which several of them read still
// runs once. It travels in `RunOptions`, under a symbol.

const SCOPE = Symbol("pintail.queryScope");

interface Scope {
  readonly stored: Map<unknown, unknown>;
  readonly closing: AbortSignal;
  statements: number;
}

type Scoped = RunOptions & { readonly [SCOPE]?: Scope };

/** Starts a scope for a statement, or joins the one that the options carry. `closing` aborts when the session closes. */
export function withQueryScope<O extends RunOptions>(options: O, closing: AbortSignal): O {
  const scope = (options as Scoped)[SCOPE];
  if (!scope) return { ...options, [SCOPE]: { stored: new Map(), closing, statements: 1 } };
  scope.statements++;
  return options;
}

/** Whether more than one statement has joined the scope so far. */
export function isScopeShared(options: RunOptions): boolean {
  return ((options as Scoped)[SCOPE]?.statements ?? 1) > 1;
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
