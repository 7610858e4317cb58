import { column } from "../plan/build.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { subexpressions } from "../plan/graph.js";
import { storageNames } from "../plan/names.js";
import { scanRows } from "../plan/rows.js";
import type { TableSource } from "../plan/source.js";
import type { From, Select, Statement } from "./select.js";

// A statement as a graph of its blocks, for running a deep one in parts.

export interface Block {
  readonly select: Select;
  /** The blocks that it reads, in its FROM clause or through subqueries. */
  readonly inputs: readonly Block[];
  /** What it adds to the depth of the engine's plan, in plain SELECTs. */
  readonly weight: number;
  /** It groups rows, or has a window with partitions. */
  readonly groups: boolean;
}

const JOIN_WEIGHT = 3;

function selectsIn(from: From): readonly Select[] {
  if (from.kind === "join") return [from.left, from.right];
  if (from.kind === "kernels") return [from.input];
  return from.kind === "union" ? from.branches : from.kind === "select" ? [from.select] : [];
}

function nodesIn({ from, outputs, where, having, orderBy }: Select): Expr[] {
  const on = from.kind === "join" && from.on ? [from.on] : from.kind === "kernels" && from.ticket ? [from.ticket] : [];
  return subexpressions([...[...outputs, ...orderBy].map(({ expr }) => expr), ...where, ...having, ...on]);
}

/** Every SELECT of a statement, those of its subqueries and of its steps in JavaScript included. */
export function selectsOf(statement: Statement): Set<Select> {
  const selects = new Set([statement.root, ...[...statement.externals.values()].map(({ input }) => input)]);
  for (const select of selects) {
    for (const input of selectsIn(select.from)) selects.add(input);
    for (const node of nodesIn(select)) if (node.kind === "subquery") selects.add(statement.subquery(node));
  }
  return selects;
}

function describeBlock(select: Select, statement: Statement): Omit<Block, "select" | "inputs"> & { reads: Select[] } {
  const { from, where, having, groupBy, orderBy } = select;
  const nodes = nodesIn(select);
  const subqueries = nodes.filter((node) => node.kind === "subquery");
  // A look-up reads its block as a table. Any other subquery is written out where it is used.
  const inner = subqueries.map((node) =>
    node.key ? [statement.subquery(node)] : describeBlock(statement.subquery(node), statement).reads,
  );
  const joins = subqueries.length + Number(from.kind === "join" || from.kind === "kernels");
  const sorts = Number(orderBy.length > 0) + Number(nodes.some(({ kind }) => kind === "window"));
  return {
    reads: [...new Set([...selectsIn(from), ...inner.flat()])],
    weight: 1 + JOIN_WEIGHT * joins + sorts + Number(groupBy !== null) + (where.length + having.length) / 2,
    groups: !!groupBy?.length || nodes.some((node) => node.kind === "window" && node.partitionBy.length > 0),
  };
}

/** The blocks of a statement and of its steps in JavaScript, each after those that it reads. */
export function blocksOf(statement: Statement): Map<Select, Block> {
  const blocks = new Map<Select, Block>();
  const described = new Map<Select, ReturnType<typeof describeBlock>>();
  const pending = [statement.root, ...[...statement.externals.values()].map(({ input }) => input)];
  for (let select = pending.pop(); select; select = pending.pop()) {
    const known = described.get(select);
    if (!known) {
      const own = describeBlock(select, statement);
      described.set(select, own);
      pending.push(select, ...own.reads.toReversed());
    } else if (!blocks.has(select))
      blocks.set(select, {
        select,
        weight: known.weight,
        groups: known.groups,
        inputs: known.reads.map((read) => blocks.get(read) as Block),
      });
  }
  return blocks;
}

function storedColumns({ outputs }: Select): ColumnRef[] {
  const names = storageNames(outputs.map((output) => output.column.name));
  return outputs.map((output, i) => column(names[i], output.column.dtype));
}

/** The block with the names that its columns have when it is stored. */
export function forStorage(select: Select): Select {
  const columns = storedColumns(select);
  return { ...select, outputs: select.outputs.map(({ expr }, i) => ({ column: columns[i], expr })) };
}

/** A block that gives the same columns as `select`, from the table where it was stored. */
export function fromStorage(select: Select, table: TableSource): Select {
  const columns = storedColumns(select);
  return {
    from: { kind: "scan", scan: scanRows(table, columns), columns },
    outputs: select.outputs.map((output, i) => ({ column: output.column, expr: columns[i] })),
    where: [],
    groupBy: null,
    having: [],
    orderBy: [],
    limit: null,
    repartition: null,
  };
}
