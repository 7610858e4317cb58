// What the pool and its worker threads send each other. All of it must survive structured cloning.

/** A `LocalFrame` as plain arrays, since an instance of a class loses its methods on the way. */
export interface PlainFrame {
  readonly length: number;
  readonly columns: readonly string[];
  readonly dtypes: readonly (readonly [string, unknown])[];
  /** The values of each column. */
  readonly arrays: readonly (readonly unknown[])[];
  readonly indexNames: readonly (string | null)[];
  /** The labels of each index level. */
  readonly levels: readonly (readonly unknown[])[];
}

export type WorkerArgument = { readonly frame: PlainFrame } | { readonly value: unknown };

/** Calls the export `name` of the module at `url`: once with `args`, or once for each value of `each`. */
export type WorkerRequest = { readonly url: string; readonly name: string } & (
  | { readonly args: readonly WorkerArgument[] }
  | { readonly each: Iterable<unknown> }
);

export interface WorkerReply {
  readonly result?: unknown;
  /** The function returned this one of its arguments. */
  readonly argument?: number;
}

export interface WorkerFailure {
  readonly failed: true;
  readonly error: unknown;
  /** The error's name and own properties, which cloning drops. */
  readonly details: object;
}
