// One line on stderr for the whole process. It shows the query that has run longest.

const SHOWN_AFTER = 2000;
const REDRAWN_EVERY = 200;
const CELLS = 24;

interface Wait {
  readonly since: number;
  fraction(): number;
}

const waits = new Set<Wait>();
let timer: NodeJS.Timeout | undefined;
let drawn = false;

/** `setting` is the session's `progressBar`. */
export function wantsBar(setting: boolean | undefined): boolean {
  const { PINTAIL_PROGRESS, TERM } = process.env;
  return (setting ?? PINTAIL_PROGRESS !== "0") && TERM !== "dumb" && process.stderr.isTTY === true;
}

function barText({ since, fraction }: Wait): string {
  const seconds = `${Math.floor((performance.now() - since) / 1000)}s`;
  // Some sources give no estimate.
  if (!fraction()) return `Running a query  ${seconds}`;
  const percent = `${Math.floor(fraction() * 100)}%`.padStart(4);
  return `${"█".repeat(Math.floor(fraction() * CELLS)).padEnd(CELLS, "░")} ${percent}  ${seconds}`;
}

function draw(): void {
  const [oldest] = waits;
  if (performance.now() - oldest.since < SHOWN_AFTER) return;
  drawn = true;
  // The cursor returns to the margin, so that other output overwrites the bar and does not trail it.
  process.stderr.write(`\x1b[2K${barText(oldest).slice(0, (process.stderr.columns || 80) - 1)}\r`);
}

/** Shows the bar if `work` takes long, and erases it afterwards. */
export async function withBar<T>(work: Promise<T>, fraction: () => number): Promise<T> {
  const wait = { since: performance.now(), fraction };
  waits.add(wait);
  timer ??= setInterval(draw, REDRAWN_EVERY).unref();
  try {
    return await work;
  } finally {
    waits.delete(wait);
    if (drawn) process.stderr.write("\x1b[2K");
    drawn = false;
    if (!waits.size) {
      clearInterval(timer);
      timer = undefined;
    }
  }
}
