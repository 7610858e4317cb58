import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, vi } from "vitest";
import { scratchFolder } from "../support/files.js";

/** A scratch folder, and ways to name and fill files in it. Call it at the top of a test file. */
export function files() {
  const folder = scratchFolder();
  // Test workers are killed, so they would leave their temporary copies behind.
  vi.stubEnv("TMPDIR", folder);
  afterAll(() => vi.unstubAllEnvs());
  let count = 0;
  const at = (name: string) => join(folder, name);
  const file = (content: string | Buffer, name = `file${++count}`) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
    return at(name);
  };
  return { folder, at, file };
}

/** The messages of the warnings that `run` emits. */
export async function warningsOf(run: () => Promise<unknown>) {
  const spy = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  try {
    await run();
    return spy.mock.calls.map(([message]) => String(message));
  } finally {
    spy.mockRestore();
  }
}

export const failure = (code: string, message: RegExp) => ({ code, message: expect.stringMatching(message) });
