import type { RunOptions } from "./engine.js";

// A stage runs queries of its own. They share one scope with the query that the user asked for, so that a function
// which several of them read still runs once.

const SCOPE = Symbol("pintail.queryScope");

type Scoped = RunOptions & { readonly [SCOPE]?: Map<unknown, unknown> };

/** The options as they are if they belong to a query already, else those of a new one. */
export function withQueryScope<O extends RunOptions>(options: O): O {
  return (options as Scoped)[SCOPE] ? options : { ...options, [SCOPE]: new Map() };
}

/** What the query's stages have stored so far. Whoever adds an entry removes it on release. */
export function storedIn<K, V>(options: RunOptions): Map<K, V> {
  return ((options as Scoped)[SCOPE] ?? new Map()) as Map<K, V>;
}
