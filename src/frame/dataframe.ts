import { invalidArgument } from "../errors.js";
import { checkOptions, entriesOf, isArrayLike } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import { type Field, field, labelsOf, type Table, toLabel } from "../plan/table.js";
import { alignAll } from "../verbs/align.js";
import { frameFromValues } from "../verbs/from-values.js";
import { listOperand } from "../verbs/operand.js";
import { assign, selectColumns } from "../verbs/project.js";
import { type Index, indexOf, indexOption } from "./index-class.js";
import { Series } from "./series.js";
import { create, setState, stateOf } from "./state.js";
import type { DTypeName, HasRows, Holds, IndexInput, Label, NoLevels, Row } from "./types.js";

export interface DataFrameOptions<I> {
  /** The labels and order of the columns. */
  readonly columns?: readonly (string | number)[];
  readonly index?: IndexInput<I>;
  /** One dtype for every column, or one for each label. Other columns are inferred. */
  readonly dtypes?: DTypeName | Readonly<Record<string, DTypeName>> | ReadonlyMap<string | number, DTypeName>;
}

/** Columns of which some are Series: those are aligned, and give the index. */
function frameFromSeries(entries: readonly [unknown, unknown][]): Table {
  const lazy = entries.filter(([, values]) => values instanceof Series);
  const aligned = alignAll(
    lazy.map(([, values]) => stateOf<Table>(values as object)),
    "outer",
    true,
  );
  const shares = (level: Field, i: number): boolean =>
    lazy.every(([, values]) => stateOf<Table>(values as object).index[i]?.label === level.label);
  const index = aligned[0].index.map((level, i) => (shares(level, i) ? level : { ...level, label: null }));
  const table = { ...aligned[0], index, columns: aligned.map(({ columns }, i) => field(toLabel(lazy[i][0]), columns[0].expr)) };
  const others = entries.filter(([, values]) => !(values instanceof Series));
  const filled = assign(
    table,
    others.map(([label, value]) => [toLabel(label), isArrayLike(value) ? listOperand(value) : { kind: "value", value }]),
  );
  return selectColumns(
    filled,
    entries.map(([label]) => label),
  );
}

/**
 * A lazy, immutable table: a plan that runs when a result is asked for.
 * `S` is the type of a row, and `I` maps the index's level names to their types.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `install` supplies the merged members
export class DataFrame<
  /** @ts-ignore covariant by declaration */
  out S = Row,
  /** @ts-ignore covariant by declaration */
  out I = NoLevels,
> implements HasRows<S, I>
{
  declare readonly "~row": S;
  declare readonly "~levels": I;

  /**
   * A frame of a copy of these rows, records or columns.
   *
   * @example
   * new pt.DataFrame({ city: ["Oslo", "Lima"], rain: [763, 16] });
   */
  constructor(rows?: readonly (readonly unknown[])[], options?: DataFrameOptions<I>);
  constructor(records: readonly S[], options?: DataFrameOptions<I>);
  constructor(columns: { readonly [K in keyof S]: ArrayLike<S[K]> | Holds<S[K]> }, options?: DataFrameOptions<I>);
  constructor(columns: ReadonlyMap<string | number, unknown> | Readonly<Record<string, unknown>>, options?: DataFrameOptions<I>);
  constructor(data: unknown = {}, options?: DataFrameOptions<I>) {
    const { columns, index, dtypes } = checkOptions("DataFrame", options, ["columns", "index", "dtypes"]);
    const entries = entriesOf(data);
    if (entries?.some(([, values]) => values instanceof Series)) {
      if (columns || index || dtypes)
        throw invalidArgument("A frame made of Series takes no options. Use select, reindex and astype on the result.");
      setState(this, frameFromSeries(entries));
    } else setState(this, frameFromValues(data, { columns, index: indexOption(index), dtypes }));
  }

  /**
   * The column labels, in order.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).columns; // => ["a", "b"]
   */
  get columns(): string[] {
    return labelsOf(stateOf(this));
  }

  /**
   * The name of each column's dtype.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: ["x"] }).dtypes; // => { a: "int64", b: "str" }
   */
  get dtypes(): { [K in keyof S]: string } {
    const entries = stateOf<Table>(this).columns.map(({ label, expr }) => [label, dtypeName(expr.dtype)]);
    return Object.fromEntries(entries) as Record<Label<S>, string> as { [K in keyof S]: string };
  }

  /**
   * The row labels.
   *
   * @example
   * await pt.range(2).index.toList(); // => [0, 1]
   */
  get index(): Index<unknown, keyof I> {
    return indexOf(stateOf(this));
  }

  /**
   * Always 2.
   *
   * @example
   * pt.range(2).ndim; // => 2
   */
  get ndim(): 2 {
    return 2;
  }
}

/** The methods that topic files add. */
// biome-ignore lint/suspicious/noEmptyInterface: topic files merge into it
// biome-ignore lint/correctness/noUnusedVariables: merged declarations must repeat their parameters
export interface FrameMembers<S, I> {}

// Declared covariant, so that a typed frame goes wherever a less exact one is wanted. The compiler cannot prove it.
export interface DataFrame<
  /** @ts-ignore covariant by declaration */
  out S,
  /** @ts-ignore covariant by declaration */
  out I,
> extends FrameMembers<S, I> {}

export function frameOf<S = Row, I = NoLevels>(table: Table): DataFrame<S, I> {
  return create(DataFrame, table);
}
