import { createRequire } from "node:module";
import { basename, parse } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";
import { PintailError } from "../../errors.js";

// Makes one file of a user's module and all that it imports, since the executors share no disk with this machine.

// For bundled CommonJS modules, which require Node's own.
const BANNER = `import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);`;

/** By `require`, so that a user's own bundler does not follow it. */
function loadEsbuild(): typeof Esbuild {
  try {
    return createRequire(import.meta.url)("esbuild");
  } catch (cause) {
    throw new PintailError("MISSING_PACKAGE", "A function on the executors needs an optional package: npm install esbuild", {
      cause,
    });
  }
}

const resolving: Esbuild.Plugin = {
  name: "resolving",
  setup({ onResolve }) {
    onResolve({ filter: /^file:/ }, ({ path }) => ({ path: fileURLToPath(path) }));
    // A module may import pintail, whose own packages are large or native, and load only when a query needs them.
    onResolve({ filter: /^[\w@]/ }, ({ importer }) => (basename(importer) === "pintail.cjs" ? { external: true } : null));
  },
};

/** The text of an ES module whose default export is the export `name` of the module at `url`. */
export async function bundleExport(url: string, name: string): Promise<string> {
  const { build } = loadEsbuild();
  const { root } = parse(process.cwd());
  try {
    const { outputFiles } = await build({
      stdin: {
        contents: `export { ${JSON.stringify(name)} as default } from ${JSON.stringify(url)};`,
        // The extension gives a CommonJS module the default export that it has in Node.
        sourcefile: "function.mjs",
        resolveDir: process.cwd(),
      },
      bundle: true,
      write: false,
      platform: "node",
      format: "esm",
      target: "node20.0",
      // Leaves out the condition "module", so that imports find the same files as in Node.
      conditions: [],
      banner: { js: BANNER },
      plugins: [resolving],
      keepNames: true,
      // So that a stack names the user's files and lines.
      sourcemap: "inline",
      sourcesContent: false,
      sourceRoot: "file:///",
      outfile: `${root}function.mjs`,
      logLevel: "silent",
    });
    return outputFiles[0].text;
  } catch (cause) {
    const reason = (cause as Partial<Esbuild.BuildFailure>).errors?.[0]?.text ?? String(cause);
    throw new PintailError(
      "CALLBACK_FAILED",
      `The function ${JSON.stringify(name)} cannot be bundled for the executors: ${reason}`,
      {
        cause,
      },
    );
  }
}
