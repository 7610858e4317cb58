import { type ErrorCode, PintailError } from "../../../errors.js";
import { packInstructions } from "../../../plan/instructions.js";
import { type FailureReport, LINE } from "../../../plan/lines.js";
import { FAILED_LINE } from "../../../sql/spark/script.js";

// The shell command that each task runs, and the errors that it reports.

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** Spark puts a session's files in a folder below the task's, unless it keeps all sessions' together. */
const pathOf = (file: string): string => `"$(ls -t ${file} */${file} 2>/dev/null | head -n 1)"`;

/** Runs `files` with Node. The rows take file descriptors 3 and 4, so that the function cannot reach them by accident. */
export function commandFor(node: string | undefined, files: readonly string[], instructions: object): string {
  const packed = packInstructions(instructions);
  const start = [node === undefined ? `"\${PINTAIL_NODE:-node}"` : quoted(node), ...files.map(pathOf), packed, "$$"].join(" ");
  return [
    "set -o pipefail",
    "exec 3>&1 4<&0",
    `said=$(${start} 2>&1 </dev/null | tail -c 2000) || printf '\\n${LINE.death}%s %s\\n' $? "$(printf %s "$said" | base64 | tr -d '\\r\\n')"`,
    // If the rows that are left met a closed pipe, Spark would report that in place of the failure.
    "exec >&- 3>&-",
    "cat >/dev/null",
  ].join("; ");
}

const ERROR_CLASSES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
// What a shell gives for a command that it cannot find or cannot run.
const NOT_STARTED = ["126", "127"];

function thrownIn({ cause }: FailureReport): unknown {
  if (!cause || !("error" in cause)) return cause?.value;
  const { name, message, stack, ...properties } = cause.error;
  const error = new (ERROR_CLASSES.find((type) => type.name === name) ?? Error)(message as string);
  return Object.assign(error, error.name === name ? {} : { name }, { stack }, properties);
}

/** The error that a task's process reported, if one of Spark's messages holds it. */
export function executorError(message: string, sparkError: Error): PintailError | null {
  const [, kind, first, second = ""] = new RegExp(`${FAILED_LINE}(\\w)([\\w+/=]+)(?: ([\\w+/=]*))?`).exec(message) ?? [];
  if (kind === LINE.death) {
    const said = Buffer.from(second, "base64").toString().trim();
    const advice =
      'Install Node 20 or later on each, or give its path: pt.workerFunction(module, name, { on: "executors", node }).';
    return NOT_STARTED.includes(first)
      ? new PintailError("UNSUPPORTED", `Spark's executors cannot start Node. ${advice} ${said}`, { cause: sparkError })
      : new PintailError(
          "CALLBACK_FAILED",
          `A function's Node process on an executor died with status ${first}. ${said}`.trim(),
          {
            cause: sparkError,
          },
        );
  }
  if (kind !== LINE.failure) return null;
  let report: FailureReport;
  try {
    report = JSON.parse(Buffer.from(first, "base64").toString());
  } catch {
    // Spark cut the message short.
    return null;
  }
  return new PintailError(report.code as ErrorCode, report.message, report.cause && { cause: thrownIn(report) });
}
