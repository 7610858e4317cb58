import { PintailError } from "../../errors.js";
import { identifier, type SqlNode, selectNode } from "../../sql/nodes.js";
import type { Database } from "./database.js";
import { QUERY_ID } from "./link.js";

// The user's Kysely plugins may rename tables and columns, as `CamelCasePlugin` and `withSchema` do. Rows do not pass through
// them, so they are shown a small query and a made-up row, to see what they do to the names.

interface TableNode extends SqlNode {
  readonly table: { readonly schema?: { readonly name: string }; readonly identifier: { readonly name: string } };
}

function tableNode(path: readonly string[]): SqlNode {
  const [name, schema] = path.toReversed().map(identifier);
  return { kind: "TableNode", table: { kind: "SchemableIdentifierNode", schema, identifier: name } } as SqlNode;
}

const pathOf = ({ table }: TableNode): string[] => [...(table.schema ? [table.schema.name] : []), table.identifier.name];

/** The SQL of a node, to tell whether a plugin has changed more than names. */
const textOf = ({ executor }: Database, node: SqlNode): string => executor.compileQuery(node, QUERY_ID).sql;

/** The table that `selectFrom` would read; or the query that it would run, if a plugin adds to it, such as a filter on a tenant. */
export function tableToRead(database: Database, path: readonly string[]): { path: string[] } | { query: SqlNode } {
  const selectAll = (from: readonly string[]): SqlNode =>
    selectNode({ selections: [{ kind: "SelectAllNode" }], from: tableNode(from) });
  const query = database.executor.transformQuery(selectAll(path), QUERY_ID) as SqlNode & { from?: { froms: TableNode[] } };
  const from = query.from?.froms[0];
  const isPlain = from?.kind === "TableNode" && textOf(database, query) === textOf(database, selectAll(pathOf(from)));
  return isPlain ? { path: pathOf(from) } : { query };
}

/** The table and the columns that `insertInto` would write. */
export function namesToWrite(
  database: Database,
  path: readonly string[],
  labels: readonly string[],
): { path: string[]; names: string[] } {
  const insert = (into: readonly string[], names: readonly string[]): SqlNode =>
    ({
      kind: "InsertQueryNode",
      into: tableNode(into),
      columns: names.map((name) => ({ kind: "ColumnNode", column: identifier(name) })),
      values: { kind: "ValuesNode", values: [{ kind: "PrimitiveValueListNode", values: labels.map(() => null) }] },
    }) as SqlNode;
  const query = database.executor.transformQuery(insert(path, labels), QUERY_ID) as SqlNode & {
    into: TableNode;
    columns: { column: { name: string } }[];
  };
  const written = { path: pathOf(query.into), names: query.columns.map(({ column }) => column.name) };
  if (written.names.length === labels.length && textOf(database, query) === textOf(database, insert(written.path, written.names)))
    return written;
  const advice = "Add the plugin's values to the frame, and pass con.withoutPlugins().";
  throw new PintailError(
    "UNSUPPORTED",
    `A plugin of con changes more than the names in an INSERT, which toTable cannot follow. ${advice}`,
  );
}

/** The keys that these columns would have in Kysely's rows. */
export async function labelsFor({ executor }: Database, names: readonly string[]): Promise<string[]> {
  let result = { rows: names.map((name) => ({ [name]: null })) as object[] };
  for (const plugin of executor.plugins) result = await plugin.transformResult({ result, queryId: QUERY_ID });
  return names.map((name, i) => {
    const keys = Object.keys(result.rows[i] ?? {});
    return keys.length === 1 ? keys[0] : name;
  });
}
