import type { RunOptions } from "../../engine/engine.js";
import { explainQuery, queryText } from "../../engine/execute.js";
import { invalidArgument } from "../../errors.js";
import { asList, checkOptions, flag } from "../../options/arguments.js";
import type { Query } from "../../plan/relation.js";
import { toLabel, withColumns } from "../../plan/table.js";
import { dialectNamed } from "../../sql/compile.js";
import { namedLevels, scalarQuery, tableQuery, wholeQuery, withEngineTypes } from "../../verbs/queries.js";
import { isIndex, isScalar } from "../instances.js";
import { tableOf } from "../operands.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { stateOf } from "../state.js";

export interface SqlOptions {
  /** Default: that of the frame's session. */
  readonly dialect?: "duckdb" | "spark" | null;
  /** Names for the index levels, which then come first. Default: a named index is included, an unnamed one is not. */
  readonly indexCol?: string | readonly string[] | null;
}

export interface ExplainOptions extends RunOptions {
  /** Runs the query, and adds the engine's timings and row counts. */
  readonly analyze?: boolean | null;
}

/** The query for use outside pintail: the index under the names in `indexCol`, then the columns. */
export function exportedQuery(labelled: object, indexCol: SqlOptions["indexCol"], namedIndex = true): Query {
  if (isScalar(labelled)) return withEngineTypes(scalarQuery([stateOf(labelled)]));
  const table = tableOf(labelled);
  if (indexCol === undefined) {
    const included = isIndex(labelled) || (namedIndex && table.index.some(({ label }) => label !== null));
    return withEngineTypes(included ? wholeQuery(table) : tableQuery(table));
  }
  const names = asList(indexCol).map(toLabel);
  if (names.length !== table.index.length)
    throw invalidArgument(`indexCol has ${names.length} names, but the index has ${table.index.length} levels.`);
  const levels = namedLevels(table).map(({ expr }, i) => ({ label: names[i], expr }));
  return withEngineTypes(tableQuery(withColumns(table, [...levels, ...table.columns])));
}

export class Inspecting {
  /**
   * The SQL statement behind this result. Nothing runs.
   *
   * @example
   * pt.range(10).col("id").mul(2).toSQL();
   */
  toSQL(options?: SqlOptions): string {
    const { dialect, indexCol } = checkOptions("toSQL", options, ["dialect", "indexCol"]);
    return queryText(exportedQuery(this, indexCol), dialect === undefined ? undefined : dialectNamed(dialect));
  }

  /**
   * The optimised plan, the SQL and the engine's plan, as text.
   *
   * @example
   * await pt.range(10).head(3).explain({ analyze: true });
   */
  async explain(options?: ExplainOptions): Promise<string> {
    const given = checkOptions("explain", options, [...RUN_OPTIONS, "analyze"]);
    return explainQuery(exportedQuery(this, undefined), flag("analyze", given.analyze ?? false), runOptions(given));
  }
}
