import { type CallBuilder, uncheckedCall } from "../../../plan/build.js";
import type { DType } from "../../../plan/dtype.js";
import { type Call, type Expr, nextId } from "../../../plan/expr.js";
import type { ArgumentsOf, PlanFunction, TemplateOf } from "../../../plan/functions.js";
import type { Node } from "../../../plan/graph.js";
import { notOnSpark } from "../refusal.js";

/** Restates a call for Spark. Its arguments are restated already, and what it returns is not looked at again. */
export type SparkRule = (node: Call) => Expr;

export type SparkRules = Readonly<Partial<Record<PlanFunction, SparkRule>>>;

/** `node` with some parts changed. */
export function changed<N extends Node>(node: N, parts: Partial<N>): N {
  return { ...node, ...parts, id: nextId() };
}

/** What a rule may call: its result is not restated, so Spark must have the template itself. */
export type SparkTemplate = TemplateOf<"spark">;

export const sparkCall: CallBuilder<SparkTemplate> = uncheckedCall;

/** Calls a template that may give null for any arguments. */
export function attempt<F extends SparkTemplate>(fn: F, args: ArgumentsOf<F>, dtype: DType): Call {
  return sparkCall(fn, args, dtype, { nullable: true });
}

/** The text of an argument that is translated while the statement is compiled. */
export function constantText(arg: Expr, what: string): string {
  if (arg.kind !== "literal" || typeof arg.value !== "string") throw notOnSpark(`${what} that differs from row to row`);
  return arg.value;
}
