import type { RunOptions } from "../engine/engine.js";
import { invalidArgument, PintailError, quote } from "../errors.js";
import type { DataFrame } from "../frame/dataframe.js";
import { frameOf, isDataFrame } from "../frame/instances.js";
import { LocalFrame } from "../frame/local-frame.js";
import { tableOf } from "../frame/operands.js";
import { fetchArrays } from "../frame/run.js";
import type { NoLevels, Row } from "../frame/types.js";
import { not, or } from "../plan/build.js";
import type { Table } from "../plan/table.js";
import { keepRows } from "../verbs/project.js";
import { type Count, counting } from "./count.js";
import { casesTable } from "./failure-cases.js";
import { countLine, failureMessage } from "./message.js";
import type { Compiled } from "./rules.js";

/** How often one check failed. */
export interface FailureCount {
  /** Null for a check on the whole frame. */
  readonly column: string | null;
  readonly check: string;
  /** Rows, or groups for a statistic with `groupby`, or 1 for a check with one verdict. */
  readonly failures: number;
  /** Under `validateBy`: the key whose own schema has the check. */
  readonly key?: unknown;
}

/** A row of `failureCases`. */
export type FailureCase = {
  column: string | null;
  check: string;
  /** The row's label; null for a failure that belongs to no row. */
  index: unknown;
  failureCase: unknown;
};

/** The outcome of a validation. The counts are exact, and the frames are lazy: they read the data again. */
export interface Report<Valid = Row, Input = Row, I = NoLevels> {
  /** Whether `counts` is empty. */
  readonly ok: boolean;
  /** The checks that failed. */
  readonly counts: FailureCount[];
  /** The checks with `raiseWarning` that failed. */
  readonly warnings: FailureCount[];
  /** The checks whose failures are within their `tolerance`. */
  readonly tolerated: FailureCount[];
  /** One row for each failure in `counts`. */
  readonly failureCases: DataFrame<FailureCase>;
  /** The same for `warnings` and `tolerated`. */
  readonly warningCases: DataFrame<FailureCase>;
  /** The rows that no failure case names, after coercion and defaults. */
  readonly valid: DataFrame<Valid, I>;
  /** The other rows, as they came. */
  readonly invalid: DataFrame<Input, I>;
}

/** What `validate` throws when the frame fails. Its code is `VALIDATION_FAILED`. */
export class SchemaError extends PintailError {
  override name = "SchemaError";
  /** Every failure. The message shows only the first few. */
  declare readonly report: Report;

  constructor(message: string, report: Report) {
    super("VALIDATION_FAILED", message);
    // Not enumerable, so that an uncaught error prints its message and not four frames.
    Object.defineProperty(this, "report", { value: report });
  }
}

export function inputTable(method: string, frame: unknown): Table {
  if (isDataFrame(frame)) return tableOf(frame);
  if (frame instanceof LocalFrame) return tableOf(frame.toFrame());
  const advice = frame instanceof Promise ? " Await it first." : Array.isArray(frame) ? " Wrap it in new DataFrame." : "";
  throw invalidArgument(`${method} takes a DataFrame or a LocalFrame, not ${quote(frame)}.${advice}`);
}

function published({ rule, failures }: Count): FailureCount {
  return { column: rule.column, check: rule.check, failures, ...("key" in rule && { key: rule.key }) };
}

interface Outcome {
  readonly report: Report;
  readonly length: number;
  readonly errors: readonly Count[];
  readonly warnings: readonly Count[];
}

export async function runRules(compiled: Compiled, options: RunOptions): Promise<Outcome> {
  const { input, output } = compiled;
  const { query, read } = counting(compiled);
  const { length, counts } = read((await fetchArrays(query, options)).arrays.map(([value]) => Number(value)));
  const failing = counts.filter(({ failures }) => failures > 0);
  const errors = failing.filter(({ rule, tolerated }) => !tolerated && !rule.raiseWarning);
  const lesser = failing.filter(({ rule, tolerated }) => tolerated || rule.raiseWarning);
  const warnings = lesser.filter(({ tolerated }) => !tolerated);
  const cases = (some: readonly Count[]): DataFrame<FailureCase> =>
    frameOf(
      casesTable(
        input,
        some.map(({ rule }) => rule),
      ),
    );
  // Only the rules that failed are part of the lazy frames, so a frame that passes costs nothing more to read.
  const isInvalid = or(...errors.flatMap(({ rule: { test } }) => (test.kind === "row" ? [test.failed] : [])));
  const report: Report = {
    ok: !errors.length,
    counts: errors.map(published),
    warnings: warnings.map(published),
    tolerated: lesser.filter(({ tolerated }) => tolerated).map(published),
    failureCases: cases(errors),
    warningCases: cases(lesser),
    valid: frameOf(keepRows(output, not(isInvalid))),
    invalid: frameOf(keepRows(input, isInvalid)),
  };
  return { report, length, errors, warnings };
}

/** The valid rows, or a SchemaError. */
export async function enforce(compiled: Compiled, options: RunOptions): Promise<DataFrame> {
  const { report, length, errors, warnings } = await runRules(compiled, options);
  for (const count of warnings) process.emitWarning(countLine(count), "SchemaWarning");
  const fatal = errors.filter(({ rule }) => !rule.drops);
  if (!fatal.length) return report.valid;
  const ordered = [...fatal, ...errors.filter(({ rule }) => rule.drops)];
  throw new SchemaError(await failureMessage(compiled, length, ordered, options), report);
}
