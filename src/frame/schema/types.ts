import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { DataFrame } from "../dataframe.js";
import type { DTypeName, NoLevels, Only, Row, TypeOfDType, Without } from "../types.js";

// How a reader's `schema` becomes the type of its frame.

/** A `DataFrameSchema` of `pintail/validate`, which declares rows of type `S`. */
export interface DeclaresRows<S = unknown> {
  readonly "~declared": S;
}

/** A dtype for each column, a `DataFrameSchema`, or a Standard Schema of one row, such as Zod's or Valibot's. */
export type ReadSchema =
  Readonly<Record<string, DTypeName>> | ReadonlyMap<string | number, DTypeName> | DeclaresRows | StandardSchemaV1;

export interface SchemaOption {
  /** The columns and their types. The read converts to them, or fails. */
  readonly schema?: ReadSchema;
}

/** A reader's options `O` with the schema `C`, of whose columns `K` become the index. */
export type WithSchema<O, C, K> = Omit<O, "schema" | "indexCol"> & {
  readonly schema: C;
  readonly indexCol?: K | number | readonly (K | number)[] | false | null;
};

/** A value as a frame gives it back. */
type Stored<T> = T extends undefined ? null : T extends bigint ? number : T;

type RowOf<C> =
  C extends DeclaresRows<infer S>
    ? S
    : C extends StandardSchemaV1<unknown, infer Output>
      ? unknown extends Output
        ? Row
        : { -readonly [K in keyof Output]: Stored<Output[K]> }
      : C extends ReadonlyMap<unknown, unknown>
        ? Row
        : { -readonly [K in keyof C]: TypeOfDType<C[K]> | null };

/** The frame that a reader gives for the schema `C` and the index columns `K`. */
export type SchemaFrame<C, K extends string> = [K] extends [never]
  ? DataFrame<RowOf<C>>
  : string extends K
    ? DataFrame<RowOf<C>, NoLevels>
    : DataFrame<Without<RowOf<C>, K>, Only<RowOf<C>, K>>;
