import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll } from "vitest";
import { esbuildTemplates } from "../../scripts/sql-templates.mjs";
import { esbuildWorkerProgram } from "../../scripts/worker-program.mjs";

export interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** The sources as one module that other processes and threads can import. Call it at the top of a test file. */
export function bundled({ minify = false } = {}) {
  const url = new URL(`.run-${randomUUID()}.mjs`, import.meta.url);
  const [entry, outfile] = [new URL("../../src/index.ts", import.meta.url), url].map((each) => fileURLToPath(each));
  const format = { bundle: true, platform: "node", format: "esm", target: "node20", packages: "external" } as const;
  beforeAll(
    async () =>
      void (await build({ ...format, minify, entryPoints: [entry], outfile, plugins: [esbuildTemplates, esbuildWorkerProgram] })),
  );
  afterAll(() => rmSync(outfile, { force: true }));

  /** Runs a module that has `pt` in a process of its own. One that hangs is killed. */
  function program(code: string, env: Record<string, string> = {}): Promise<Ending> {
    const args = ["--input-type=module", "-e", `import * as pt from "${url}";\n${code}`];
    const options = { env: { ...process.env, ...env }, timeout: 60_000, killSignal: "SIGKILL" } as const;
    return new Promise((resolve) => {
      const child = execFile(process.execPath, args, options, (_error, stdout, stderr) =>
        resolve({ code: child.exitCode, signal: child.signalCode, stdout: stdout.trim(), stderr }),
      );
    });
  }
  return { url: url.href, program };
}
