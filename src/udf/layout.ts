import { type DType, valueType } from "../plan/dtype.js";

export interface ResultColumn {
  readonly label: string | null;
  readonly dtype: DType;
  /** Becomes a category of whatever values the function gives. */
  readonly categorize?: boolean;
}

/** The columns that a function gives, from its hint or from a sample. */
export interface OutputLayout {
  /** One column, which makes a Series. */
  readonly series: boolean;
  readonly columns: readonly ResultColumn[];
  /** The result's columns are taken in order, whatever their names. */
  readonly positional?: boolean;
  /** Columns that the hint took out with `-`. The function may still return them. */
  readonly dropped?: readonly string[];
  readonly inferred?: boolean;
}

/** The dtype in which a column's values are stored. */
export const heldType = ({ dtype }: ResultColumn): DType => valueType(dtype);
