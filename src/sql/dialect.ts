import type { Target } from "../optimize/index.js";
import type { Clauses } from "../optimize/select.js";
import type { DType } from "../plan/dtype.js";
import type { ColumnRef, Physical } from "../plan/expr.js";
import type { Scan } from "../plan/relation.js";
import type { FileSource, RangeSource, TableSource } from "../plan/source.js";
import type { SqlNode } from "./nodes.js";
import type { Templates } from "./templates.js";
import type { Quoting } from "./user-text.js";

/** A source in a FROM clause. */
export interface Relation {
  /** Without an alias. */
  readonly node: SqlNode;
  /** The name of a scan's column in it, or the SQL that computes it from the relation with that alias. */
  column(column: ColumnRef, alias: string): string | SqlNode;
}

/** The rows of a source that an engine reads by itself. */
export type Readable = RangeSource | FileSource | TableSource | QueryRows;

interface QueryRows {
  readonly kind: "query";
  readonly node: SqlNode;
  /** A column that numbers the rows 0…n-1 as they come, if there is one. Only DuckDB reads it. */
  readonly position?: string;
}

/** All that differs between engines in the text of a statement. */
export interface Dialect extends Omit<Target, "costs"> {
  readonly name: string;
  /** The name in messages. */
  readonly title: string;
  readonly templates: Templates;
  /** Where nulls sort in each direction when ORDER BY does not say. Null: it must always say. */
  readonly defaultNulls: Readonly<Record<"ascending" | "descending", "first" | "last">> | null;
  /** The engine pushes run-time filters through a LIMIT, and so changes its rows, unless the block is materialised. */
  readonly fencesLimits: boolean;
  /** A bare number would widen the operand beside it, so all but 64-bit integers are written with their type. */
  readonly typesNumbers?: boolean;
  /** `over w - 1` would be read as a name with a hyphen, so a window's name goes in parentheses. */
  readonly enclosesWindowNames?: boolean;
  /** Default: "standard". */
  readonly quoting?: Quoting;
  identifier(name: string): string;
  string(value: string): string;
  placeholder(position: number): string;
  type(dtype: DType): SqlNode;
  /** A value that is not null, of exactly this type. */
  literal(value: Physical, dtype: DType): SqlNode;
  /** `used` are the scan's columns that the statement reads. */
  read(source: Readable, scan: Scan, used: readonly ColumnRef[]): Relation;
  /** What in a user's SQL could reach files outside `allowedDirectories`, if anything. */
  unconfinedCall?(text: string): string | undefined;
  /** The setting that pintail's answers depend on and that a user's statement would change, if any. `bare` is its `bareText`. */
  neededSettingIn?(text: string, bare: string): string | undefined;
  /** A query for the names that a relation's own SQL gives its columns, if the engine renames those that differ only in case. */
  writtenNames?(relation: SqlNode): SqlNode;
  /** What follows SELECT to set the partitions, if the engine has them. */
  partitionHint(repartition: NonNullable<Clauses["repartition"]>): SqlNode | null;
}
