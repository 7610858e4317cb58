import type * as K from "kysely";

// The only module that spells out Kysely's nodes. Kysely marks its factories internal, so its version is pinned.

export type SqlNode = K.OperationNode;
export type SelectNode = K.SelectQueryNode;

/** Fixed SQL text between child nodes. The text is never the user's. */
export function raw(sqlFragments: readonly string[] | string, parameters: readonly SqlNode[] = []): K.RawNode {
  return { kind: "RawNode", sqlFragments: typeof sqlFragments === "string" ? [sqlFragments] : sqlFragments, parameters };
}

/** The same as a tagged template. */
export function fragment(strings: TemplateStringsArray, ...parameters: SqlNode[]): K.RawNode {
  return raw(strings, parameters);
}

export function joined(nodes: readonly SqlNode[], separator = ", "): K.RawNode {
  return raw(nodes.length ? nodes.map((_, i) => (i ? separator : "")) : [""], nodes);
}

export function identifier(name: string): K.IdentifierNode {
  return { kind: "IdentifierNode", name };
}

export function table(name: string): K.TableNode {
  return { kind: "TableNode", table: { kind: "SchemableIdentifierNode", identifier: identifier(name) } };
}

/** A table by its catalog, schema and name, as far as they are given. */
export function tableName(path: readonly string[]): SqlNode {
  return joined(path.map(identifier), ".");
}

export function reference(name: string, qualifier?: string): K.ReferenceNode {
  return {
    kind: "ReferenceNode",
    column: { kind: "ColumnNode", column: identifier(name) },
    table: qualifier === undefined ? undefined : table(qualifier),
  };
}

/** A string written into the statement, escaped by the printer. */
export function stringNode(value: string): K.ValueNode {
  return { kind: "ValueNode", value, immediate: true };
}

/** A value sent beside the statement. */
export function parameter(value: unknown): K.ValueNode {
  return { kind: "ValueNode", value };
}

export function parens(node: SqlNode): K.ParensNode {
  return { kind: "ParensNode", node };
}

export function alias(node: SqlNode, name: string): K.AliasNode {
  return { kind: "AliasNode", node, alias: identifier(name) };
}

export function castNode(expression: SqlNode, dataType: SqlNode): K.CastNode {
  return { kind: "CastNode", expression, dataType };
}

export function func(name: string, args: readonly SqlNode[]): K.FunctionNode {
  return { kind: "FunctionNode", func: name, arguments: args };
}

export function caseNode(branches: readonly (readonly [SqlNode, SqlNode])[], otherwise?: SqlNode): K.CaseNode {
  return {
    kind: "CaseNode",
    when: branches.map(([condition, result]) => ({ kind: "WhenNode", condition, result })),
    else: otherwise,
  };
}

export function orderItem(orderBy: SqlNode, descending: boolean, nulls?: "first" | "last"): K.OrderByItemNode {
  return { kind: "OrderByItemNode", orderBy, direction: descending ? raw("desc") : undefined, nulls };
}

export function join(joinType: K.JoinType, source: SqlNode, on: SqlNode | null): K.JoinNode {
  return { kind: "JoinNode", joinType, table: source, on: on ? { kind: "OnNode", on } : undefined };
}

export interface SelectParts {
  readonly selections: readonly SqlNode[];
  readonly from?: SqlNode | null;
  readonly joins?: readonly K.JoinNode[];
  readonly where?: SqlNode | null;
  readonly groupBy?: readonly SqlNode[];
  readonly having?: SqlNode | null;
  readonly orderBy?: readonly K.OrderByItemNode[];
  readonly limit?: number | null;
  readonly offset?: number;
  readonly hint?: SqlNode | null;
  /** The definitions of a WINDOW clause. */
  readonly windows?: readonly SqlNode[];
}

export function selectNode({
  selections,
  from,
  joins,
  where,
  groupBy,
  having,
  orderBy,
  limit,
  offset,
  hint,
  windows,
}: SelectParts): SelectNode {
  return {
    kind: "SelectQueryNode",
    frontModifiers: hint ? [{ kind: "SelectModifierNode", rawModifier: hint }] : undefined,
    selections: selections.map((selection) => ({ kind: "SelectionNode", selection: selection as K.AliasNode })),
    from: from ? { kind: "FromNode", froms: [from] } : undefined,
    joins: joins?.length ? joins : undefined,
    where: where ? { kind: "WhereNode", where } : undefined,
    groupBy: groupBy?.length
      ? { kind: "GroupByNode", items: groupBy.map((key) => ({ kind: "GroupByItemNode", groupBy: key })) }
      : undefined,
    having: having ? { kind: "HavingNode", having } : undefined,
    // Kysely has no WINDOW clause. This slot prints at its place.
    setOperations: windows?.length ? [fragment`window ${joined(windows)}` as SqlNode as K.SetOperationNode] : undefined,
    orderBy: orderBy?.length ? { kind: "OrderByNode", items: orderBy } : undefined,
    limit: typeof limit === "number" ? { kind: "LimitNode", limit: raw(String(limit)) } : undefined,
    offset: offset ? { kind: "OffsetNode", offset: raw(String(offset)) } : undefined,
  };
}

export function unionAll([first, ...rest]: readonly SelectNode[]): SelectNode {
  const unions = rest.map(
    (expression): K.SetOperationNode => ({ kind: "SetOperationNode", operator: "union", all: true, expression }),
  );
  return { ...first, setOperations: [...(first.setOperations ?? []), ...unions] };
}

export interface NamedTable {
  readonly name: string;
  readonly expression: SqlNode;
  readonly materialized: boolean;
}

export function withTables(tables: readonly NamedTable[], body: SelectNode): SelectNode {
  if (!tables.length) return body;
  const expressions = tables.map(
    ({ name, expression, materialized }): K.CommonTableExpressionNode => ({
      kind: "CommonTableExpressionNode",
      name: { kind: "CommonTableExpressionNameNode", table: table(name) },
      expression,
      materialized: materialized || undefined,
    }),
  );
  return { ...body, with: { kind: "WithNode", expressions } };
}
