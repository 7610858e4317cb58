import { execFileSync } from "node:child_process";
import { digestRecords, measure } from "../harness/peer.mjs";

export const ROWS = 1000;
const REPEATS = 100;

/** A call too quick to time alone is timed in hundreds, after as many to warm up. */
export async function measureQuick(name, call) {
  const hundred = async () => {
    for (let i = 1; i < REPEATS; i++) await call();
    return call();
  };
  await measure({ [`${name}, ${REPEATS} times`]: hundred }, { digest: digestRecords });
}

/** From starting Node to the first answer, which `program` prints as JSON records. */
export function measureStart(program) {
  const run = () => JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" }));
  return measure({ "import to first answer": run }, { digest: digestRecords });
}
