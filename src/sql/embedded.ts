import type { Statement } from "../optimize/select.js";
import type { Query } from "../plan/relation.js";
import { plan } from "./compile.js";
import type { Dialect } from "./dialect.js";
import { lower, type Placements } from "./lower.js";
import { alias, fragment, parens, raw, type SelectNode, type SqlNode, selectNode, table, withTables } from "./nodes.js";

// Frames inside users' SQL. Each is a real subquery, with a mark by which it is swapped once its sources are in place.

const queries = new WeakMap<object, Query>();

/** `select *` from a subquery in parentheses. */
export function selectAllFrom(relation: SqlNode): SelectNode {
  return selectNode({ selections: [raw("*")], from: alias(relation, "pt_query") });
}

/** The same rows, in a form that no filter of an outer join can reach into. */
export function fenced(relation: SqlNode): SqlNode {
  const rows = { name: "pt_limited", expression: relation, materialized: true };
  return parens(withTables([rows], selectNode({ selections: [raw("*")], from: table(rows.name) })));
}

/** A statement as a subquery in parentheses. Nothing is known of the SQL around it, which may well have a join. */
export function subqueryOf(statement: Statement, dialect: Dialect, placements?: Placements): SqlNode {
  const node = lower({ ...statement, filtersAtRunTime: true }, dialect, placements);
  return dialect.fencesLimits && (node.limit || node.offset) ? fenced(parens(node)) : parens(node);
}

export function embed(query: Query, dialect: Dialect): SqlNode {
  // It prints as nothing, and Kysely's plugins, which copy other nodes, leave this kind as it is.
  const mark = { kind: "DataTypeNode", dataType: "" } as const;
  queries.set(mark, query);
  return fragment`${mark}${subqueryOf(plan(query, dialect), dialect)}`;
}

/** The node with each embedded frame replaced. */
export function replaceEmbedded(root: SqlNode, replace: (query: Query) => SqlNode): SqlNode {
  const visit = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(visit);
    const node = part as (SqlNode & { parameters?: readonly object[] }) | null | undefined;
    if (typeof node?.kind !== "string" || node.kind === "ValueNode" || node.kind === "PrimitiveValueListNode") return part;
    const query = node.parameters?.length ? queries.get(node.parameters[0]) : undefined;
    return query ? replace(query) : Object.fromEntries(Object.entries(node).map(([key, child]) => [key, visit(child)]));
  };
  return visit(root) as SqlNode;
}

export function embeddedIn(root: SqlNode): Query[] {
  const found = new Set<Query>();
  replaceEmbedded(root, (query) => {
    found.add(query);
    return root;
  });
  return [...found];
}

/** A user's query as a subquery. Text may end in a comment. */
export function asRelation(query: SqlNode): SqlNode {
  return query.kind === "SelectQueryNode" ? parens(query) : fragment`(\n${query}\n)`;
}
