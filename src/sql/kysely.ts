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
