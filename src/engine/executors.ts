import type { ExternalStep } from "../optimize/select.js";
import type { ColumnRef, SortKey } from "../plan/expr.js";
import type { Query } from "../plan/relation.js";
import type { RunOptions, StoredTable } from "./engine.js";
import type { Runtime } from "./session/runtime.js";
import type { CallContext } from "./stages/row-functions.js";

// What an engine on other machines offers, so that a user's function runs where the rows are.

/** A user's function, and how to call it, in a form that can leave this process. */
export interface ShippedFunction {
  /** The path of Node on the executors, if the user gave one. */
  readonly node: string | undefined;
  /** The text of two modules: the program that Node runs, and the one whose default export is the function. */
  modules(): Promise<readonly [program: string, userModule: string]>;
  /** The program's instructions. They must survive JSON. */
  readonly work: object;
  /** What a call needs: any rows, rows in their order, or all the rows that have the same keys. */
  readonly takes: "any rows" | "batches" | "whole groups";
}

/** The input of a function that gives any number of rows. */
export interface PieceInput {
  readonly query: Query;
  /** Ascending keys that lead the query's order and are equal within a piece. Without them, a piece is any run of rows. */
  readonly together?: readonly SortKey[];
}

/** The rows that a function gave, which the cluster holds. */
export interface HeldResults {
  /** A table of some of their columns. It has the rows' positions only if `numbered`. */
  view(columns: readonly ColumnRef[], numbered: boolean, options: RunOptions): Promise<StoredTable>;
  drop(): Promise<void>;
}

export interface Executors {
  /** Runs a function that gives one value a row. The table has the columns of the step's scan, in no certain order. */
  runStep(fn: ShippedFunction, step: ExternalStep, context: CallContext): Promise<StoredTable>;
  /** Runs a function that gives any number of rows, and keeps those of its columns that are wanted. */
  runPieces(
    fn: ShippedFunction,
    input: PieceInput,
    columns: { readonly all: readonly ColumnRef[]; readonly wanted: readonly ColumnRef[] },
    options: RunOptions & { readonly runtime: Runtime },
  ): Promise<HeldResults>;
}
