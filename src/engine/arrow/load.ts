import { createRequire } from "node:module";
import type * as ApacheArrow from "apache-arrow";

// apache-arrow's ES and CommonJS builds are separate copies, and neither can write the other's tables.
// The one in use is the CommonJS build if the program has loaded that, and otherwise the ES build.

export type Arrow = typeof ApacheArrow;

let loaded: Arrow | undefined;

function commonBuild(): { require: NodeRequire; path: string; isLoaded: boolean } {
  const require = createRequire(import.meta.url);
  const path = require.resolve("apache-arrow");
  return { require, path, isLoaded: path in require.cache };
}

/** apache-arrow, loaded on first use. Before 20.19, Node can load only the CommonJS build synchronously. */
export function loadArrow(): Arrow {
  if (loaded) return loaded;
  const { require, path, isLoaded } = commonBuild();
  try {
    loaded = require(isLoaded ? path : path.replace(/\.js$/, ".mjs"));
  } catch {
    loaded = require(path);
  }
  return loaded as Arrow;
}

/** The same for a caller that can wait, which gets the right build on any Node. */
export async function importArrow(): Promise<Arrow> {
  if (!loaded && !commonBuild().isLoaded) {
    const library = await import("apache-arrow");
    loaded ??= library;
  }
  return loadArrow();
}
