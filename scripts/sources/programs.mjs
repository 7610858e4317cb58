// Finds the database servers' programs, and installs them from Debian's or Ubuntu's packages if they are missing.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const POSTGRES_HOME = "/usr/lib/postgresql";

function find(program) {
  const versions = existsSync(POSTGRES_HOME) ? readdirSync(POSTGRES_HOME).sort((a, b) => b - a) : [];
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin", ...versions.map((one) => join(POSTGRES_HOME, one, "bin"))];
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

function aptGet(...args) {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo"];
  const [command, ...rest] = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...args];
  execFileSync(command, rest, { stdio: ["inherit", "ignore", "inherit"] });
}

let updated = false;

/** The path of `program`, which the system's package `from` provides. */
export function programPath(program, from) {
  if (find(program)) return find(program);
  try {
    console.log(`Installing ${from}…`);
    if (!updated) aptGet("update");
    updated = true;
    aptGet("install", "--yes", "--no-install-recommends", from);
  } catch (cause) {
    throw new Error(`${program} is not on PATH, and apt-get could not install ${from}. Install it, and try again.`, { cause });
  }
  return find(program);
}
