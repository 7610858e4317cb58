import { AsyncLocalStorage } from "node:async_hooks";
import type { Owner } from "../plan/source.js";

const owners = new AsyncLocalStorage<Owner>();

/** The session of the enclosing `session.use`, if there is one. */
export function currentOwner(): Owner | null {
  return owners.getStore() ?? null;
}

export function withOwner<T>(owner: Owner, fn: () => T): T {
  return owners.run(owner, fn);
}
