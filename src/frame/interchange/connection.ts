import type { KyselyDatabase, KyselyRow } from "../../sql/kysely.js";
import type { DataFrame } from "../dataframe.js";
import type { Flat, Label, NoLevels, Only, Without } from "../types.js";

// The option `con`, and how it gives a frame its type.

export interface ConnectionOption {
  /** Your own Kysely instance or transaction, on PostgreSQL, MySQL or SQLite. Default: the session's database. */
  readonly con?: KyselyDatabase | null;
}

/** The row of the table `T` of a Kysely instance. */
export type TableRow<Con, T> = Flat<KyselyRow<Con, T>>;

/** A reader's options `O` on the instance `Con`, of whose columns `K` become the index and `C` are read. */
export type OnDatabase<O, Con, K, C> = Omit<O, "con" | "indexCol" | "columns" | "schema"> & {
  readonly con: Con;
  readonly indexCol?: K | readonly K[];
  readonly columns?: readonly C[];
};

/** The frame of rows `S`, with the index `K` and the columns `C`. */
export type TableFrame<S, K extends Label<S>, C extends Label<S>> = DataFrame<
  Without<[C] extends [never] ? S : Only<S, C>, K>,
  [K] extends [never] ? NoLevels : Only<S, K>
>;
