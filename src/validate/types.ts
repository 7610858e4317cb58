import type { DataFrame } from "../frame/dataframe.js";
import type { LocalFrame } from "../frame/local-frame.js";
import type { DTypeName, Flat, TypeOfDType, With } from "../frame/types.js";
import type { Column, ColumnRules } from "./column.js";

// How a schema's columns become the type of a row.

/** Columns by name. */
export type Columns = Readonly<Record<string, ColumnRules>>;

/** Any schema. Methods take their types from `this`, so that every schema is assignable to a plain `DataFrameSchema`. */
export interface Declares<C = unknown, Strict = unknown> {
  readonly "~schema": readonly [C, Strict];
}

/** What can be validated. */
export type Validatable<S, I> =
  (Pick<DataFrame, "ndim"> & { readonly "~row": S; readonly "~levels": I }) | Pick<LocalFrame<S, I>, "~local">;

interface Traits {
  dtype: DTypeName | null;
  nullable: boolean;
  required: boolean;
  regex: boolean;
}

type TraitsOf<C> = C extends { readonly "~column": infer T extends Traits }
  ? T
  : { dtype: null; nullable: true; required: true; regex: false };

/** A dtype that says nothing about the values leaves them the type that they came with. */
type Present<D, Given> = unknown extends TypeOfDType<D> ? (unknown extends Given ? unknown : NonNullable<Given>) : TypeOfDType<D>;

type CellOf<C, Given> = true extends TraitsOf<C>["nullable"]
  ? Present<TraitsOf<C>["dtype"], Given> | null
  : Present<TraitsOf<C>["dtype"], Given>;

/** Whether a column is surely there, perhaps there, or a pattern. */
type Presence<C, K, S> = true extends TraitsOf<C>["regex"]
  ? "pattern"
  : false extends TraitsOf<C>["required"]
    ? string extends keyof S
      ? "optional"
      : S extends Record<K & string, unknown>
        ? "required"
        : "optional"
    : "required";

type Declared<C, S> = {
  -readonly [K in keyof C as Presence<C[K], K, S> extends "required" ? K : never]: CellOf<
    C[K],
    K extends keyof S ? S[K] : unknown
  >;
} & {
  -readonly [K in keyof C as Presence<C[K], K, S> extends "optional" ? K : never]?: CellOf<
    C[K],
    K extends keyof S ? S[K] : unknown
  >;
};

type HasPattern<C> = true extends TraitsOf<C[keyof C]>["regex"] ? true : false;

/** The row type that validation gives to rows of type `S`. Only a strict schema rules other columns out. */
export type Validated<C, Strict, S> = string extends keyof C
  ? Record<string, unknown>
  : true extends HasPattern<C> | (false extends Strict ? true : false)
    ? With<S, Declared<C, S>>
    : Flat<Declared<C, S>>;

/** The row type that a schema declares: `Infer<typeof schema>`. */
export type Infer<Schema extends Declares> = Validated<Schema["~schema"][0], Schema["~schema"][1], Record<never, never>>;

type Patched<C, Patch, K extends keyof Traits> = K extends keyof Patch ? Extract<Patch[K], Traits[K]> : TraitsOf<C>[K];

/** A column with some options changed. */
export type Updated<C, Patch> = Column<
  Patched<C, Patch, "dtype">,
  Patched<C, Patch, "nullable">,
  Patched<C, Patch, "required">,
  Patched<C, Patch, "regex">
>;
