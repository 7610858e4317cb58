// Installs Spark, and Delta Lake beside it, into .venv-spark on first use.
import { execFile } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { pythonWith } from "../venv.mjs";

const run = promisify(execFile);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const FOLDER = here("../../.venv-spark");

export async function sparkHome() {
  const python = pythonWith(FOLDER, here("requirements.txt"));
  const code = "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";
  return (await run(python, ["-c", code])).stdout.trim();
}

/** A class path with Delta Lake. Maven fetches it, so the machine's own mirror and proxy settings apply. */
export async function deltaClassPath() {
  const [folder, pom] = [join(FOLDER, "delta"), here("delta.pom.xml")];
  const stamp = join(folder, "installed.xml");
  const wanted = readFileSync(pom, "utf8");
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== wanted) {
    rmSync(folder, { recursive: true, force: true });
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:copy";
    const env = { ...process.env, MAVEN_OPTS: `-XX:TieredStopAtLevel=1 ${process.env.MAVEN_OPTS ?? ""}` };
    await run("mvn", ["--batch-mode", "--quiet", "--file", pom, goal, `-DoutputDirectory=${folder}`], { env }).catch((error) => {
      throw new Error(`Fetching Delta Lake needs Maven's mvn on PATH. ${error.stdout || error.message}`);
    });
    writeFileSync(stamp, wanted);
  }
  return join(folder, "*");
}
