import type { RunOptions } from "../../engine/engine.js";
import { explainQuery, streamBatches } from "../../engine/execute.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { rebatch } from "../../engine/streams/rebatch.js";
import { invalidArgument, quote } from "../../errors.js";
import { queryTable, sessionFor } from "../../io/sql/query.js";
import { databases } from "../../io/storage/catalogs.js";
import { checkOptions, string } from "../../options/arguments.js";
import { labelsOf, type Table } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { embed, embeddedIn } from "../../sql/embedded.js";
import { isKyselyQuery, type KyselyQuery, type KyselyRunner, type KyselySelect, kyselySelect } from "../../sql/kysely.js";
import type { SqlNode } from "../../sql/nodes.js";
import { withIndexColumns } from "../../verbs/construct/index-columns.js";
import { tableQuery } from "../../verbs/queries.js";
import { exportedQuery } from "../core/inspect.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { zipRecords } from "../records.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import type { Flat, HasRows, Label, NoLevels, Only, Row, Without } from "../types.js";
import type { ConnectionOption } from "./connection.js";

export interface ToKyselyOptions<K extends string = string, T extends string = string> {
  /** Names for the index levels, which then come first. Default: the index is dropped. */
  readonly indexCol?: K | readonly K[] | null;
  /** The frame's name in the query. Default: `"df"`. */
  readonly alias?: T | null;
}

export interface FromKyselyOptions<K extends string = string> extends RunOptions, ConnectionOption {
  /** The columns that become the index. Default: the rows are numbered. */
  readonly indexCol?: K | readonly K[] | null;
}

/** The type of a level: its own if the name is kept, else that of any level, which is a number for a default index. */
type Level<I, K> = K extends keyof I ? I[K] : keyof I extends never ? number | string | Date : I[keyof I];

/** A `sql` template has rows of no known type. */
type RowOf<S> = [keyof S] extends [never] ? Row : S;

/** Kysely cannot compare a column whose type is unknown with a value. */
type Comparable<S> = { [K in keyof S]: unknown extends S[K] ? string | number | bigint | boolean | Date | object | null : S[K] };

function runnerFor(fallback: Runtime): KyselyRunner {
  const tableFor = (query: SqlNode): Promise<Table> => {
    const inputs = embeddedIn(query);
    // Kysely's result is read once, so nothing is kept.
    return queryTable(query, { runtime: inputs.length > 1 ? sessionFor(inputs) : fallback, options: {}, level: "NONE" });
  };
  return {
    all: async (query) => frameOf(await tableFor(query)).toRecords(),
    explain: async (query) => [{ plan: await explainQuery(tableQuery(await tableFor(query)), false) }],
    async *stream(query, size) {
      const table = await tableFor(query);
      for await (const { length, vectors } of rebatch(streamBatches(tableQuery(table)), size))
        yield zipRecords(
          labelsOf(table),
          vectors.map((vector) => vectorToArray(vector)),
          length,
        );
    },
  };
}

/**
 * A lazy frame of a Kysely select: pandas-on-Spark's `to_pandas_on_spark`. With `indexCol`, no rows are numbered.
 * With `con`, the query runs on that database, at once.
 *
 * @example
 * const query = pt.range(10).toKysely().where("id", ">", 7);
 * await (await pt.fromKysely(query)).col("id").toList(); // => [8, 9]
 */
export async function fromKysely<S, const K extends Label<RowOf<S>> = never>(
  query: KyselyQuery<S>,
  options?: FromKyselyOptions<K>,
): Promise<DataFrame<Without<RowOf<S>, K>, [K] extends [never] ? NoLevels : Only<RowOf<S>, K>>> {
  const given = checkOptions("fromKysely", options, [...RUN_OPTIONS, "indexCol", "con"]);
  const node = isKyselyQuery(query) ? (query.toOperationNode() as SqlNode) : null;
  if (node?.kind !== "SelectQueryNode" && node?.kind !== "RawNode")
    throw invalidArgument(`fromKysely takes a Kysely select that has not been executed, not ${quote(query)}.`);
  const [runtime, run] = [sessionFor(embeddedIn(node)), runOptions(given)];
  const table =
    given.con === undefined
      ? await queryTable(node, { runtime, options: run })
      : await (await databases()).readServerSelect(given.con, node, runtime, run);
  return frameOf(withIndexColumns(table, given.indexCol));
}

export class KyselyExporting {
  /**
   * A typed Kysely select of all columns, which can be built on and executed: pandas-on-Spark's `to_spark`. Nothing is copied.
   *
   * @example
   * await pt.range(10).toKysely().where("id", ">", 8).execute(); // => [{ id: 9 }]
   */
  toKysely<S, I, const K extends string = never, const T extends string = "df">(
    this: HasRows<S, I>,
    options?: ToKyselyOptions<K, T>,
  ): KyselySelect<Flat<{ [P in K]: Level<I, P> } & Comparable<S>>, T> {
    const given = checkOptions("toKysely", options, ["indexCol", "alias"]);
    const query = exportedQuery(this, given.indexCol, false);
    const runtime = runtimeOf(query);
    return kyselySelect(
      embed(query, runtime.dialect),
      string("alias", given.alias ?? "df") as T,
      runtime.dialect,
      runnerFor(runtime),
    );
  }
}
