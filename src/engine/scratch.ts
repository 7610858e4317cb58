import { rmSync } from "node:fs";

// Temporary files and folders that must not outlive the process.

const pending = new Set<string>();

function removeAll(): void {
  for (const path of pending) removeNow(path);
}

export function removeOnExit(path: string): void {
  if (!pending.size) process.once("exit", removeAll);
  pending.add(path);
}

export function removeNow(path: string): void {
  rmSync(path, { recursive: true, force: true });
  pending.delete(path);
  if (!pending.size) process.off("exit", removeAll);
}
