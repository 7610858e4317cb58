import type { Flat, Holds, NoLevels, Row, Some, Without } from "../types.js";

// What the type of an index's levels says. It has a key for each named level, but not their order.
//
// - With no keys nothing is known, and the index is taken to have one level. So it is with `Row`, where any name compiles.
// - `UnnamedLevels` stands beside the named ones if the index has others too.
// - Optional keys say that some of the levels were dropped by position.

/** Levels without names, under the names that `resetIndex` gives them. */
export type UnnamedLevels = { [name: `level_${number}`]: unknown };

type HasUnnamed<I> = `level_${number}` extends keyof I ? true : false;

/** Whether every level is optional. */
type IsReduced<I> = NoLevels extends I ? true : false;

type Count<U, Seen extends unknown[] = [], All = U> = [U] extends [never]
  ? Seen["length"]
  : Seen["length"] extends 4
    ? number
    : U extends unknown
      ? Count<Exclude<All, U>, [...Seen, 0]>
      : never;

/** The number of levels. It is `number` if there are several, but not a known count. */
export type Depth<I> = [keyof I] extends [never]
  ? 1
  : string extends keyof I
    ? 1
    : true extends HasUnnamed<I>
      ? number
      : [IsReduced<I>, Count<keyof I>] extends [true, 2]
        ? 1
        : Count<keyof I>;

/** The type of one row's label. */
export type RowLabel<I> = [keyof I] extends [never]
  ? unknown
  : string extends keyof I
    ? unknown
    : Depth<I> extends 1
      ? Required<I>[keyof I]
      : true extends IsReduced<I>
        ? true extends HasUnnamed<I>
          ? unknown[]
          : unknown
        : Required<I>[keyof I][];

type AtLeastOne<I> = [keyof I] extends [never] ? UnnamedLevels : I;

/** The levels `Outer`, and then `Inner`. A name may come twice. */
export type NestedLevels<Outer, Inner> = Flat<
  AtLeastOne<Outer> & AtLeastOne<Inner> & ([keyof Outer & keyof Inner] extends [never] ? unknown : UnnamedLevels)
>;

type ItemsOf<L> = L extends readonly (infer Item)[] ? Item : L extends Holds<infer Item> ? Item : L;

/** The levels that are left after dropping `L`: names or positions. With unnamed levels, not even their number is known. */
export type LevelsLeft<I, L = number> = [keyof I] extends [never]
  ? I
  : true extends HasUnnamed<I>
    ? string extends keyof I
      ? I
      : Flat<Some<Without<I, ItemsOf<L> | `level_${number}`>> & Row>
    : [ItemsOf<L>] extends [keyof I]
      ? Without<I, ItemsOf<L>>
      : Depth<I> extends 1
        ? NoLevels
        : Some<I>;

/** The option `ignoreIndex`, for a method whose result type follows it. */
export interface IgnoreIndex<Ignore> {
  readonly ignoreIndex?: Ignore | null;
}

export type LevelsUnless<Ignore, I> = [Ignore] extends [true] ? NoLevels : I;
