// What the servers of the source tests share: a free port, a temporary folder, and a process that ends with this one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export { freePort } from "../spark/server.mjs";

export const HOST = "127.0.0.1";

/** Options for `spawn` that give up root's rights. PostgreSQL refuses to run with them. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

const remove = (folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });

/** A folder that an unprivileged server can write to. It lasts no longer than this process. */
export function dataFolder(name) {
  const folder = mkdtempSync(join(tmpdir(), `pintail-${name}-`));
  if (UNPRIVILEGED.uid) chownSync(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  process.once("exit", () => remove(folder));
  return folder;
}

/**
 * Starts a server, and resolves to a function that stops it once `connect` has succeeded. `folder` is removed when the server
 * ends. Its output is shown only if it fails to start.
 */
export async function startService({ name, command, args, options = {}, folder, connect, stopSignal = "SIGTERM" }) {
  const child = spawn(command, args, { ...options, cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output = (output + text).slice(-4000)));
  const abandon = () => child.kill(stopSignal);
  process.prependOnceListener("exit", abandon);
  let running = true;
  const exited = once(child, "exit").finally(() => {
    running = false;
    process.off("exit", abandon);
    if (folder) remove(folder);
  });
  const stop = async () => {
    child.kill(stopSignal);
    await exited;
  };
  for (const deadline = Date.now() + 120_000; ; await Promise.race([sleep(100), exited])) {
    try {
      await connect();
      return stop;
    } catch (cause) {
      if (running && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${name} did not start:\n${output}`, { cause });
    }
  }
}
