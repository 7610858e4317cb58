import { createRequire } from "node:module";
import type * as ApacheArrow from "apache-arrow";

export type Arrow = typeof ApacheArrow;

let loaded: Arrow | undefined;

/**
 * apache-arrow, loaded on first use. Its ES and CommonJS builds are separate copies whose types do not compare equal, so
 * this is the CommonJS one if the program has loaded that, and otherwise the ES one wherever Node can `require` it.
 */
export function loadArrow(): Arrow {
  if (loaded) return loaded;
  const require = createRequire(import.meta.url);
  const common = require.resolve("apache-arrow");
  try {
    loaded = require(require.cache[common] ? common : common.replace(/\.js$/, ".mjs"));
  } catch {
    loaded = require(common);
  }
  return loaded as Arrow;
}
