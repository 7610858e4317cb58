import { duckdbRuntime, type Runtime } from "./runtime.js";
import type { SessionSettings } from "./settings.js";

/** The runtime for the target of `connect`. This is the only place that chooses between engines. */
export async function runtimeOn(target: string | object | undefined, settings: SessionSettings): Promise<Runtime> {
  // The test is loose, so that a mistyped address does not become the name of a database file, with its token.
  if (typeof target === "string" && /^\s*sc:|;token=/i.test(target))
    return (await import("../spark/open.js")).sparkRuntime(target, settings);
  return duckdbRuntime(target, settings);
}
