import type { StandardSchemaV1 } from "@standard-schema/spec";
import { invalidArgument, quote } from "../errors.js";
import { asList, checkOptions, flag, parseArguments, string } from "../options/arguments.js";
import { toLabel } from "../plan/table.js";
import { isStandardSchema } from "../udf/verdicts.js";
import { BUILTINS, type Builtin, type BuiltinName, type Parameters, parametersOf, spell } from "./builtins.js";

/** What every check accepts. */
export interface CheckOptions {
  /** Its name in reports. Default: the call that made it, or the function's name or text. */
  readonly name?: string | null;
  /** A sentence that the error message adds when it fails. */
  readonly error?: string | null;
  /** Columns or index levels. The check sees one group at a time. */
  readonly groupby?: string | readonly string[] | null;
  /** Leaves out a column's missing values, or a frame's rows of nothing but missing values. Default: true. */
  readonly ignoreNa?: boolean | null;
  /** The share of the tested rows or groups, from 0 to 1, that may fail. Default: 0. */
  readonly tolerance?: number | null;
  /** Makes a failure a warning, which does not fail the frame. */
  readonly raiseWarning?: boolean | null;
}

export type CheckBody =
  | { readonly kind: "builtin"; readonly builtin: BuiltinName; readonly parameters: Parameters }
  | { readonly kind: "lazy" | "predicate"; readonly fn: (subject: unknown) => unknown }
  | { readonly kind: "standard"; readonly schema: StandardSchemaV1 };

/** The state of a Check. */
export interface CheckSpec {
  readonly body: CheckBody;
  readonly name: string;
  /** Whether the user chose the name. */
  readonly named: boolean;
  readonly error: string | undefined;
  readonly groupby: readonly string[];
  readonly ignoreNa: boolean;
  readonly tolerance: number;
  readonly raiseWarning: boolean;
}

const OPTIONS = ["name", "error", "groupby", "ignoreNa", "tolerance", "raiseWarning"] as const;

function specOf(body: CheckBody, usualName: string, options: CheckOptions): CheckSpec {
  const { name, error, groupby = [], ignoreNa = true, tolerance = 0, raiseWarning = false } = options;
  if (typeof tolerance !== "number" || !(tolerance >= 0 && tolerance <= 1))
    throw invalidArgument(`tolerance is a share from 0 to 1, not ${quote(tolerance)}.`);
  return {
    body,
    name: string("name", name ?? usualName),
    named: name !== undefined,
    error: error === undefined ? undefined : string("error", error),
    groupby: asList(groupby).map(toLabel),
    ignoreNa: flag("ignoreNa", ignoreNa),
    tolerance,
    raiseWarning: flag("raiseWarning", raiseWarning),
  };
}

export function builtinSpec(builtin: BuiltinName, args: readonly unknown[]): CheckSpec {
  const { positionals, flags = {} }: Builtin = BUILTINS[builtin];
  const given = parseArguments<Parameters>(`Check.${builtin}`, args, positionals, [...Object.keys(flags), ...OPTIONS]);
  const parameters = parametersOf(builtin, given);
  return specOf({ kind: "builtin", builtin, parameters }, spell(builtin, parameters), given);
}

function functionName(fn: { readonly name: string }): string {
  const source = fn.name || String(fn).replace(/\s+/g, " ");
  return source.length > 60 ? `${source.slice(0, 57)}...` : source;
}

export function customSpec(
  test: unknown,
  options: (CheckOptions & { readonly elementWise?: boolean | null }) | undefined,
): CheckSpec {
  const given = checkOptions("Check", options, [...OPTIONS, "elementWise"]);
  const elementWise = flag("elementWise", given.elementWise ?? false);
  const standard = isStandardSchema(test);
  if ((standard || elementWise) && given.groupby !== undefined)
    throw invalidArgument("A check of one value at a time takes no groupby.");
  if (standard) return specOf({ kind: "standard", schema: test }, `${test["~standard"].vendor} schema`, given);
  if (typeof test !== "function") throw invalidArgument(`A Check takes a function or a Standard Schema, not ${quote(test)}.`);
  return specOf(
    { kind: elementWise ? "predicate" : "lazy", fn: test as (subject: unknown) => unknown },
    functionName(test),
    given,
  );
}
