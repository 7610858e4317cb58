import { fetchFirst } from "../../display/first-rows.js";
import { htmlTable, latexTable, markdownTable } from "../../display/markup.js";
import { frameText, infoText, seriesText } from "../../display/text.js";
import type { RunOptions } from "../../engine/engine.js";
import { asList, checkOptions, flag, integer, parseArguments } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import { countOf, countRows } from "../../plan/build.js";
import { dtypeName } from "../../plan/dtype.js";
import { scalarOf } from "../../plan/rows.js";
import { toLabel } from "../../plan/table.js";
import { fetchLocal, type LocalData } from "../../verbs/construct/local.js";
import { scalarQuery } from "../../verbs/queries.js";
import { isSeries } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetchArrays, fetcher, onlyRunOptions, RUN_OPTIONS } from "../run.js";
import type { ListOf } from "../selection/key-types.js";

export interface TableOptions extends RunOptions {
  /** Whether the index is shown. Default: true. */
  readonly index?: boolean | null;
}

export interface HtmlOptions<K extends string = string> extends TableOptions {
  /** Numeric columns whose cells are shaded from their smallest value to their largest. */
  readonly gradient?: ListOf<K> | null;
}

/** Null if the output goes to a file or a pipe. As in Python, the variable `COLUMNS` comes first. */
const terminalWidth = (): number | null => Number(process.env.COLUMNS) || process.stdout.columns || null;

async function text(labelled: object, limit: number | null, options: RunOptions, terminal: number | null): Promise<string> {
  const { data, more } = await fetchFirst(tableOf(labelled), limit, fetcher(options));
  return (
    (isSeries(labelled) ? seriesText : frameText)(data, terminal) + (more ? `\n\n[Showing only the first ${limit} rows]` : "")
  );
}

async function whole(labelled: object, options: TableOptions): Promise<LocalData> {
  const withIndex = flag("index", options.index ?? true);
  const { length, index, columns, columnAxis } = await fetchLocal(tableOf(labelled), fetcher(options));
  return {
    length,
    columnAxis,
    index: withIndex ? index : [],
    columns: columns.map(({ label, vector }) => ({ label: label ?? "0", vector })),
  };
}

export class Rendering<K extends string> {
  static readonly variadic = ["show"];

  /**
   * Prints the first `n` rows, by default `display.max_rows`, in pandas' layout. In a terminal, it cuts long values, and
   * leaves out as many middle columns as its width demands.
   *
   * @example
   * await pt.range(100).show(3);
   */
  show(n?: number | null, options?: RunOptions): Promise<void>;
  show(options: RunOptions): Promise<void>;
  async show(...args: unknown[]): Promise<void> {
    const options = parseArguments<RunOptions & { n: number }>("show", args, ["n"], RUN_OPTIONS);
    const limit = options.n === undefined ? getOption("display.max_rows") : integer("n", options.n, 0);
    console.log(await text(this, limit, options, terminalWidth()));
  }

  /**
   * What `show` prints, with every column and whole values.
   *
   * @example
   * await pt.range(2).toText(); // => "   id\n0   0\n1   1"
   */
  async toText(options?: RunOptions): Promise<string> {
    return text(this, getOption("display.max_rows"), onlyRunOptions("toText", options), null);
  }

  /**
   * Prints the number of rows, and each column's dtype and count of values. It returns the same text.
   *
   * @example
   * await new pt.DataFrame({ a: [1, null] }).info();
   */
  async info(options?: RunOptions): Promise<string> {
    const { rows, index, columns } = tableOf(this);
    const counts = [countRows(), ...columns.map(({ expr }) => countOf(expr))].map((count) => scalarOf(rows, count));
    const [length, ...present] = (
      await fetchArrays(scalarQuery(counts), onlyRunOptions("info", options))
    ).arrays.flat() as number[];
    const summaries = columns.map(({ label, expr }, i) => ({
      label: label ?? "",
      present: present[i],
      dtype: dtypeName(expr.dtype),
    }));
    const summary = infoText(
      isSeries(this) ? "Series" : "DataFrame",
      length,
      index.map(({ label }) => label),
      summaries,
    );
    console.log(summary);
    return summary;
  }

  /**
   * All rows as a Markdown table.
   *
   * @example
   * await pt.range(1).toMarkdown({ index: false }); // => "|   id |\n|-----:|\n|    0 |"
   */
  async toMarkdown(options?: TableOptions): Promise<string> {
    return markdownTable(await whole(this, checkOptions("toMarkdown", options, [...RUN_OPTIONS, "index"])));
  }

  /**
   * All rows as an HTML table, with every value escaped.
   *
   * @example
   * await new pt.DataFrame({ rating: [3.5, 4.9] }).toHtml({ gradient: ["rating"] });
   */
  async toHtml(options?: HtmlOptions<K>): Promise<string> {
    const given = checkOptions("toHtml", options, [...RUN_OPTIONS, "index", "gradient"]);
    return htmlTable(await whole(this, given), asList(given.gradient ?? []).map(toLabel));
  }

  /**
   * All rows as a LaTeX `tabular` for the booktabs package, with every value escaped.
   *
   * @example
   * await new pt.DataFrame({ share: ["50%"] }).toLatex();
   */
  async toLatex(options?: TableOptions): Promise<string> {
    return latexTable(await whole(this, checkOptions("toLatex", options, [...RUN_OPTIONS, "index"])));
  }
}
