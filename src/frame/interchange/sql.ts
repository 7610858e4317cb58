import type { RunOptions } from "../../engine/engine.js";
import { currentRuntime } from "../../engine/session/runtime.js";
import { runtimeOf } from "../../engine/stages/stage.js";
import { invalidArgument, quote } from "../../errors.js";
import { piecesNode } from "../../io/sql/pieces.js";
import { sessionFor, sqlTable } from "../../io/sql/query.js";
import { databases } from "../../io/storage/catalogs.js";
import { asList, checkOptions, entriesOf, isArrayLike, string } from "../../options/arguments.js";
import type { Query } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { isMissing, isPlainObject } from "../../plan/value.js";
import { embed, embeddedIn } from "../../sql/embedded.js";
import { isKyselyQuery } from "../../sql/kysely.js";
import { joined, parameter, type SqlNode } from "../../sql/nodes.js";
import { parameterPieces, type Quoting, templatePieces } from "../../sql/user-text.js";
import { type IndexCol, withIndexColumns } from "../../verbs/construct/index-columns.js";
import { literalFor } from "../../verbs/convert.js";
import { scalarQuery, withEngineTypes } from "../../verbs/queries.js";
import { exportedQuery } from "../core/inspect.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, isIndex, isScalar, isSeries } from "../instances.js";
import { LocalFrame } from "../local-frame.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { readerSchema } from "../schema/reader.js";
import type { ReadSchema, SchemaFrame, SchemaOption, WithSchema } from "../schema/types.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";
import type { ConnectionOption } from "./connection.js";

export interface ReadSqlOptions extends RunOptions, SchemaOption, ConnectionOption {
  /** A list for `?` or `$1`; an object for `$name`, `:name` or `{name}`. Frames become subqueries. */
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown> | null;
  /** The columns that become the index. */
  readonly indexCol?: IndexCol | null;
}

const subquery = (query: Query): SqlNode => embed(query, runtimeOf(query).dialect);

function valueNode(value: unknown): SqlNode {
  if (value instanceof LocalFrame) return valueNode(value.toFrame());
  if (isDataFrame(value) || isSeries(value) || isIndex(value) || isScalar(value))
    return subquery(exportedQuery(value as object, undefined, isDataFrame(value)));
  if (isKyselyQuery(value)) return value.toOperationNode() as SqlNode;
  if (isMissing(value)) return parameter(null);
  // The frame runs later, and must not see changes to the value.
  if (value instanceof Date) return parameter(new Date(value));
  if (value instanceof Uint8Array) return parameter(new Uint8Array(value));
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return parameter(value);
  if (value instanceof Timedelta || isArrayLike(value) || isPlainObject(value))
    return subquery(withEngineTypes(scalarQuery([literalFor(isArrayLike(value) ? asList(value) : value)])));
  const advice = value instanceof Promise ? " Await it first." : "";
  throw invalidArgument(`${quote(value)} cannot be a value in SQL.${advice}`);
}

/** How the session that will run some SQL reads its strings. The frames among its values decide that session. */
function quotingFor(text: string, values: readonly unknown[]): Quoting {
  if (!text.includes("\\")) return "standard";
  const lazy = values.filter(
    (value) => isDataFrame(value) || isSeries(value) || isIndex(value) || isScalar(value) || isKyselyQuery(value),
  );
  return sessionFor(embeddedIn(joined(lazy.map(valueNode)))).dialect.quoting ?? "standard";
}

/** Takes the parameters as they are now, and gives a function that reads the query. */
function sqlReader(
  text: string,
  values: readonly unknown[] | Map<string, unknown>,
  con: unknown,
  run: RunOptions,
): () => Promise<Table> {
  if (con !== undefined) {
    const [copy, runtime] = [values instanceof Map ? values : [...values], currentRuntime()];
    return async () => (await databases()).readServerSql(con, text, copy, runtime, run);
  }
  const node = piecesNode(parameterPieces(text, values, quotingFor(text, [...values.values()])), valueNode);
  return () => sqlTable(node, run);
}

/**
 * A lazy frame of a SQL query. Frames in the template become subqueries, and other values parameters.
 * An ORDER BY is the frame's order.
 *
 * @example
 * const top = await pt.sql`select id from ${pt.range(10)} where id > ${7} order by id desc`;
 * await top.col("id").toList(); // => [9, 8]
 */
export async function sql<S = Row>(strings: TemplateStringsArray, ...values: readonly unknown[]): Promise<DataFrame<S>> {
  if (!Array.isArray(strings?.raw))
    throw invalidArgument("sql is a tag for a template, as in pt.sql`select 1`. For text, use pt.readSql(text, { params }).");
  const texts = strings.map((text, i) => text ?? strings.raw[i]);
  return frameOf(await sqlTable(piecesNode(templatePieces(texts, values, quotingFor(texts.join(""), values)), valueNode), {}));
}

/**
 * The call form of `sql`. With `con`, the query runs on that database, at once.
 *
 * @example
 * const frame = await pt.readSql("select id, id * 2 as twice from {t} where id < $n", { params: { t: pt.range(9), n: 2 }, indexCol: "id" });
 * await frame.col("twice").toList(); // => [0, 2]
 */
export function readSql<const C extends ReadSchema, const K extends string = never>(
  text: string,
  options: WithSchema<ReadSqlOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readSql<S = Row, I = NoLevels>(text: string, options?: ReadSqlOptions): Promise<DataFrame<S, I>>;
export async function readSql(text: string, options?: ReadSqlOptions): Promise<unknown> {
  const given = checkOptions("readSql", options, [...RUN_OPTIONS, "params", "indexCol", "schema", "con"]);
  const { params = [] } = given;
  const named = entriesOf(params);
  if (!named && !isArrayLike(params)) throw invalidArgument(`params must be an array or an object, not ${quote(params)}.`);
  const values = named ? new Map(named as [string, unknown][]) : asList(params);
  const run = runOptions(given);
  const read = sqlReader(string("The SQL", text), values, given.con, run);
  const schema = await readerSchema(given);
  return frameOf(await schema.apply(withIndexColumns(await read(), given.indexCol), run));
}

export class SessionSql {
  static readonly variadic = ["sql"];

  /**
   * `pt.sql` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await (await session.sql`select ${1} as one`).len();
   * await session.close();
   */
  sql<S = Row>(this: Session, strings: TemplateStringsArray, ...values: readonly unknown[]): Promise<DataFrame<S>> {
    return this.use(() => sql(strings, ...values));
  }

  /**
   * `pt.readSql` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readSql("select ? as one", { params: [1] });
   * await session.close();
   */
  readSql<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    text: string,
    options: WithSchema<ReadSqlOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readSql<S = Row, I = NoLevels>(this: Session, text: string, options?: ReadSqlOptions): Promise<DataFrame<S, I>>;
  readSql(this: Session, text: string, options?: ReadSqlOptions): Promise<unknown> {
    return this.use(() => readSql(text, options));
  }
}
