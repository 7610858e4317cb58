import type { DataFrame } from "../dataframe.js";
import type { PlainOutcome, Rule } from "../elementwise/types.js";
import type { ColumnInput, IfHolds, NullOf, ValueOf, With } from "../types.js";

// The types of columns that one `assign` both makes and reads.
//
// The compiler fixes a callback's parameter before it has the results of the callbacks above it. So a callback sees such a
// column with a mark, which operators carry along as a formula. `Assigned` works the formulas out once all results are known.

/** `Plain` is what is known of the values so far. Any value has this type, since the property is optional. */
interface Mark<Plain, Formula> {
  readonly "~formula"?: [Plain, Formula];
}

/** `T` with a mark. To the compiler, `{} | null | undefined` is `unknown`, but unlike `unknown` it can have a further member. */
type Marked<T, Formula> = unknown extends T
  ? NonNullable<unknown> | null | undefined | Mark<unknown, Formula>
  : (T & Mark<T, Formula>) | NullOf<T>;

type MarksIn<T> = T extends unknown ? ("~formula" extends keyof T ? NonNullable<T["~formula"]> : never) : never;

/** `Yes` if `T` has a mark. `any` has none. */
export type IfMarked<T, Yes, No> = 0 extends 1 & T ? No : [MarksIn<T>] extends [never] ? No : Yes;

type Unmarked<T> = IfMarked<T, (MarksIn<T> extends [infer Plain, unknown] ? Plain : never) | NullOf<T>, T>;

/** The result of an operator, of which an operand has a mark. */
export type MarkedOutcome<R extends Rule, A, B> = Marked<PlainOutcome<R, Unmarked<A>, Unmarked<B>>, [R, A, B]>;

/** Goes beside `T | null`, to say that a marked value can be missing even if its column cannot. */
export type MarkedGap<T> = T extends unknown ? ("~formula" extends keyof T ? T & { readonly "~gap"?: true } : never) : never;

/**
 * What a callback of `assign` sees: the frame's columns, and the call's other columns `K`. Types have no order, so one that
 * the call replaces may have its old values or its new ones.
 */
type Assigning<S, K extends PropertyKey> = [K] extends [never]
  ? S
  : string extends K
    ? With<S, Record<Exclude<K, keyof S>, unknown>>
    : With<S, { [P in K]: P extends keyof S ? Marked<S[P], [P, S[P]]> : Marked<unknown, [P, never]> }>;

/** The inputs of `assign`. `K` is inferred from the keys alone, before any callback is checked. */
export type AssignInputs<S, I, K extends string> = {
  [P in K]: ColumnInput | ((frame: DataFrame<Assigning<S, string extends K ? K : Exclude<K, P>>, I>) => ColumnInput);
};

/** The values that an accessor for `Wanted` gets. If a replaced column's old ones do not fit, they must be the new ones. */
export type Accessed<T, Wanted> = IfMarked<T, IfHolds<T, Wanted, T, unknown>, T>;

type EachOutcome<R extends Rule, A, B, Gap> = A extends null ? never : PlainOutcome<R, A | Gap, B>;

type Evaluated<Marks, Made> = Marks extends [unknown, [infer R extends Rule, infer A, infer B]]
  ? EachOutcome<R, Settled<A, Made>, Settled<B, Made>, NullOf<Settled<A, Made>>>
  : Marks extends [unknown, [infer K, infer Old]]
    ? Old | (K extends keyof Made ? Settled<Made[K], Omit<Made, K>> : never)
    : never;

/** The members of `T` that do not come from a formula. */
type Beside<T> = T extends null | undefined
  ? never
  : "~gap" extends keyof T
    ? null
    : "~formula" extends keyof T
      ? never
      : [keyof T] extends [never]
        ? never
        : T;

type Settled<T, Made> = IfMarked<T, Evaluated<MarksIn<T>, Made> | Beside<T>, T>;

type Inputs<A> = { [K in keyof A]: A[K] extends (frame: never) => infer R ? ValueOf<R> : ValueOf<A[K]> };

/** A plain copy of a column that the call replaces is taken to come first, since it is there to keep the old values. */
type Final<T, Made> = [MarksIn<T>, Beside<T>] extends [[unknown, [keyof Made, infer Old]], never]
  ? [Old] extends [never]
    ? Settled<T, Made>
    : unknown extends Old
      ? Settled<T, Made>
      : Old
  : Settled<T, Made>;

/** The columns that `assign` makes of its inputs. */
export type Assigned<A> = { -readonly [K in keyof A]: Final<Inputs<A>[K], Omit<Inputs<A>, K>> };
