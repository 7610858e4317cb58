import { createRequire } from "node:module";
import type * as K from "kysely";
import { PintailError } from "../errors.js";
import type { Dialect } from "./dialect.js";
import { alias, type SqlNode } from "./nodes.js";
import { print } from "./printer.js";

/** A Kysely select of all columns of the table `T`, whose rows are `S`. */
export type KyselySelect<S, T extends string> = K.SelectQueryBuilder<{ [P in T]: S }, T, S>;

/** A select or a `sql` template of any copy of Kysely, whose rows are `S`. */
export interface KyselyQuery<S> {
  readonly expressionType?: S | undefined;
  toOperationNode(): { readonly kind: string };
}

export function isKyselyQuery(value: unknown): value is KyselyQuery<unknown> {
  return typeof (value as KyselyQuery<unknown> | null | undefined)?.toOperationNode === "function";
}

/** A Kysely instance or transaction, of any copy of Kysely. */
export interface KyselyDatabase {
  readonly isTransaction: boolean;
  selectFrom(from: never): unknown;
}

/** The names of the tables that an instance declares. */
export type KyselyTables<Con> = Con extends { insertInto(table: infer T): unknown } ? T & string : never;

type OwnTables<Con> = Con extends K.Kysely<infer DB> | K.Transaction<infer DB> | K.ControlledTransaction<infer DB, infer _>
  ? DB
  : unknown;

/** What a select gives for a row of the table `T`. */
export type KyselyRow<Con, T> = T extends keyof OwnTables<Con>
  ? K.Selectable<OwnTables<Con>[T]>
  : WithoutJson<Con, T, JsonRow<Con, T>>;

// An instance of another version of Kysely is not assignable to this one's class, and none of its members has the bare type of its
// tables. The signature of its `fn.toJson` has each table's row, though with times and bytes as text.

interface GivesJson<T, R> {
  readonly fn: { toJson: (table: T) => { readonly expressionType: R | undefined } };
}

/** Of the rows `R` of all tables, those that the row of `T` fits, as parameters, so that `infer` intersects them. */
type Fitting<Con, T, R> = R extends object ? (Con extends GivesJson<T, R> ? (row: R) => void : never) : never;

type JsonRow<Con, T> =
  Con extends GivesJson<never, infer R> ? (Fitting<Con, T, R> extends (row: infer Own) => void ? Own : never) : never;

/** The first of the types `Options` that the column `C` of the table `T` fits. */
type FirstFit<Con, T, C extends PropertyKey, Options> = Options extends [infer V, ...infer Rest]
  ? Con extends { insertInto: (table: T) => { returningAll: () => { execute: () => Promise<Record<C, V>[]> } } }
    ? V
    : FirstFit<Con, T, C, Rest>
  : unknown;

type WithoutJson<Con, T, R> = { [C in keyof R]: FirstFit<Con, T, C, [R[C], Date | (R[C] & null), Uint8Array | (R[C] & null)]> };

export interface CompiledStatement {
  readonly query: SqlNode;
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

interface Rows {
  readonly rows: object[];
}

/** One of the driver's connections. */
export interface KyselyConnection {
  executeQuery(statement: CompiledStatement): Promise<Rows>;
  streamQuery(statement: CompiledStatement, size: number): AsyncIterableIterator<Rows>;
}

/** The inside of a user's Kysely instance, as far as `io/database` uses it. */
export interface KyselyExecutor {
  readonly plugins: readonly { transformResult(args: { result: Rows; queryId: K.QueryId }): Promise<Rows> }[];
  transformQuery(node: SqlNode, queryId: K.QueryId): SqlNode;
  compileQuery(node: SqlNode, queryId: K.QueryId): CompiledStatement;
  provideConnection<T>(use: (connection: KyselyConnection) => Promise<T>): Promise<T>;
}

/** Runs the queries that are built on a frame. */
export interface KyselyRunner {
  all(query: SqlNode): Promise<unknown[]>;
  stream(query: SqlNode, size: number): AsyncIterable<unknown[]>;
  explain(query: SqlNode): Promise<unknown[]>;
}

async function refuseTransactions(): Promise<void> {
  throw new PintailError("UNSUPPORTED", "A query from toKysely only reads, and has no transactions.");
}

function driverOf(runner: KyselyRunner): K.Driver {
  const connection: K.DatabaseConnection = {
    async executeQuery<R>({ query }: K.CompiledQuery): Promise<K.QueryResult<R>> {
      const { explain, ...plain } = query as K.SelectQueryNode;
      return { rows: (await (explain ? runner.explain(plain) : runner.all(query))) as R[] };
    },
    async *streamQuery<R>({ query }: K.CompiledQuery, size = 100): AsyncIterableIterator<K.QueryResult<R>> {
      for await (const rows of runner.stream(query, size)) yield { rows: rows as R[] };
    },
  };
  const nothing = async (): Promise<void> => {};
  return {
    init: nothing,
    acquireConnection: async () => connection,
    beginTransaction: refuseTransactions,
    commitTransaction: refuseTransactions,
    rollbackTransaction: refuseTransactions,
    releaseConnection: nothing,
    destroy: nothing,
  };
}

/** A select of everything in a subquery. The whole of Kysely is loaded only here, on first use. */
export function kyselySelect<S, T extends string>(
  relation: SqlNode,
  name: T,
  dialect: Dialect,
  runner: KyselyRunner,
): KyselySelect<S, T> {
  const { Kysely, PostgresAdapter, PostgresIntrospector } = createRequire(import.meta.url)("kysely") as typeof K;
  const compileQuery: K.QueryCompiler["compileQuery"] = (query, queryId) => {
    const { text, parameters } = print(query, dialect);
    return { query, queryId, sql: text, parameters };
  };
  const database = new Kysely<object>({
    dialect: {
      createAdapter: () => new PostgresAdapter(),
      createDriver: () => driverOf(runner),
      createIntrospector: (db) => new PostgresIntrospector(db),
      createQueryCompiler: () => ({ compileQuery }),
    },
  });
  const source = { expression: { toOperationNode: () => relation }, alias: name, toOperationNode: () => alias(relation, name) };
  return database.selectFrom(source as never).selectAll() as unknown as KyselySelect<S, T>;
}
