import { fromStorage } from "../optimize/blocks.js";
import type { From, KernelCalls, ScanUse, Select, Statement } from "../optimize/select.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { sameNodes } from "../plan/graph.js";
import { Namer } from "../plan/names.js";
import { nameOf } from "../plan/rows.js";
import type { Source } from "../plan/source.js";
import type { Dialect, Readable } from "./dialect.js";
import { lowerKernels } from "./duckdb/kernels.js";
import { lowerConditions, lowerExpr, lowerSortKey, lowerWindowSpec, type SelectScope } from "./expression.js";
import * as nodes from "./nodes.js";
import { isInline, lowerValues } from "./values.js";
import { sharedWindows } from "./windows.js";

/** Where the engine holds the rows of local and deferred sources, and of the blocks that have run already. */
export type Placements = ReadonlyMap<Source | Select, Readable>;

/** Where a column can be found in a FROM clause. */
type Location = { readonly table: string; readonly name: string } | { readonly computed: nodes.SqlNode };

interface Input extends Pick<nodes.SelectParts, "from" | "joins"> {
  locate(column: ColumnRef): Location;
  /** With more than one table, every reference is qualified. */
  readonly qualified: boolean;
  /** A stem for the names of blocks built on it. */
  readonly topic: string;
}

interface Lowered {
  readonly node: nodes.SelectNode;
  readonly names: ReadonlyMap<ColumnRef, string>;
  readonly topic: string;
}

const JOIN_TYPES = { inner: "InnerJoin", left: "LeftJoin", full: "FullJoin", cross: "CrossJoin" } as const;

/** Inside a look-up, its own columns would capture a user's of these names. */
const LOOK_UP_NAMES = /^pt_(key|value)$/i;

const plainName = (text: string): string =>
  text
    .replace(/\W+/g, "_")
    .replace(/^_+|_+$/g, "")
    .toLowerCase()
    .slice(0, 40);

/** A name for a block, from the last thing that it does. */
function blockName(select: Select, topic: string): string {
  if (select.limit) return `${topic}_top`;
  if (select.groupBy) return select.groupBy.length ? plainName(`by_${select.groupBy.map(nameOf).join("_")}`) : `${topic}_totals`;
  return select.from.kind === "join" ? "joined" : topic;
}

class Lowering {
  readonly tables: nodes.NamedTable[] = [];
  readonly #statement: Statement;
  readonly #dialect: Dialect;
  readonly #placements: Placements;
  readonly #namer: Namer;
  readonly #prefix: string;
  readonly #named = new Map<Select, Omit<Lowered, "node"> & { readonly table: string }>();
  readonly #kernelCalls = new Map<KernelCalls, Input>();
  #windowCount = 0;

  constructor(statement: Statement, dialect: Dialect, placements: Placements) {
    this.#statement = statement;
    this.#dialect = dialect;
    this.#placements = placements;
    // A common table expression would hide a table of the same name, also from a user's own SQL.
    const sources = statement.scans.map(({ scan }) => scan.source);
    const opaque = sources.some((source) => source.kind === "deferred" && source.inline);
    this.#prefix = opaque ? "pt_" : "";
    this.#namer = new Namer(sources.flatMap((source) => (source.kind === "table" ? source.path : [])));
  }

  block(select: Select): Lowered {
    const stored = this.#placements.get(select);
    if (stored?.kind === "table") return this.block(fromStorage(select, stored));
    const input = this.#input(select.from);
    const namer = new Namer();
    const names = new Map(select.outputs.map(({ column }) => [column, namer.take(column.name)]));
    const windows = sharedWindows(
      select.outputs.map(({ expr }) => expr),
      this.#windowCount,
    );
    this.#windowCount += windows.definitions.length;
    const scope = { ...this.#scope(input, () => input.qualified), windows: windows.names };
    const isBare = (expr: Expr, name: string): boolean => {
      const location = expr.kind === "column" && input.locate(expr);
      return location !== false && "name" in location && location.name === name;
    };
    const selections: nodes.SqlNode[] = [];
    // After the SELECT list, an alias hides a column of the same name.
    const hidden = new Set<string>();
    for (const { column, expr } of select.outputs) {
      const name = names.get(column) as string;
      if (!isBare(expr, name)) hidden.add(name.toLowerCase());
      selections.push(isBare(expr, name) ? lowerExpr(expr, scope) : nodes.alias(lowerExpr(expr, scope), name));
    }
    const later = this.#scope(input, (name) => input.qualified || hidden.has(name.toLowerCase()));
    const orderBy = select.orderBy.map((key) => {
      const output = select.outputs.find(({ expr }) => sameNodes([expr], [key.expr]));
      const node = output ? nodes.reference(names.get(output.column) as string) : lowerExpr(key.expr, later);
      return lowerSortKey(key, node, this.#dialect);
    });
    const node = nodes.selectNode({
      selections: selections.length ? selections : [nodes.alias(nodes.raw("1"), "one")],
      from: input.from,
      joins: input.joins,
      where: lowerConditions(select.where, scope),
      groupBy: select.groupBy?.map((key) => lowerExpr(key, later)),
      having: lowerConditions(select.having, later),
      orderBy,
      limit: select.limit?.count,
      offset: select.limit?.offset,
      windows: windows.definitions.map(
        ([name, window]) => nodes.fragment`${nodes.identifier(name)} as (${lowerWindowSpec(window, scope)})`,
      ),
      hint: select.repartition && this.#dialect.partitionHint(select.repartition),
    });
    return { node, names, topic: blockName(select, input.topic) };
  }

  #scope({ locate }: Pick<Input, "locate">, qualify: (name: string) => boolean): SelectScope {
    return {
      dialect: this.#dialect,
      subquery: (expr) => this.block(this.#statement.subquery(expr)).node,
      lookUpTable: (expr) => this.#table(this.#statement.subquery(expr)).table,
      column(column) {
        const location = locate(column);
        return "computed" in location
          ? location.computed
          : nodes.reference(
              location.name,
              qualify(location.name) || LOOK_UP_NAMES.test(location.name) ? location.table : undefined,
            );
      },
    };
  }

  #define(topic: string, expression: nodes.SelectNode, materialized = false): string {
    const name = this.#namer.take(this.#prefix + topic);
    const limited = expression.limit !== undefined || expression.offset !== undefined;
    this.tables.push({
      name,
      expression,
      materialized: materialized || (limited && this.#dialect.fencesLimits && this.#statement.filtersAtRunTime),
    });
    return name;
  }

  /** Reads a block as a common table expression. */
  #table(select: Select): Input & { readonly table: string } {
    let entry = this.#named.get(select);
    if (!entry) {
      const { node, names, topic } = this.block(select);
      entry = { names, topic, table: this.#define(topic, node) };
      this.#named.set(select, entry);
    }
    const { table, names, topic } = entry;
    return {
      table,
      topic,
      from: nodes.table(table),
      qualified: false,
      locate: (column) => ({ table, name: names.get(column) as string }),
    };
  }

  #input(from: From): Input {
    switch (from.kind) {
      case "unit":
        return { topic: "constants", qualified: false, locate: ({ name }) => ({ table: "", name }) };
      case "scan":
        return this.#scan(from);
      case "select":
        return this.#table(from.select);
      case "join":
        return this.#join(from);
      case "kernels":
        return this.#kernels(from);
      case "union": {
        const branches = from.branches.map((branch) => {
          const { node, names } = this.block(branch);
          if (!branch.limit) return { node, names };
          const selections = [nodes.raw("*")];
          return { node: nodes.selectNode({ selections, from: nodes.table(this.#define("branch", node)) }), names };
        });
        const table = this.#define("stacked", nodes.unionAll(branches.map(({ node }) => node)));
        return {
          from: nodes.table(table),
          topic: "stacked",
          qualified: false,
          locate: (column) => ({ table, name: branches[0].names.get(column) as string }),
        };
      }
    }
  }

  #join({ how, left: leftSelect, right: rightSelect, on }: From & { kind: "join" }): Input {
    const [left, right] = [this.#table(leftSelect), this.#table(rightSelect)];
    const onLeft = new Set<ColumnRef>(leftSelect.outputs.map(({ column }) => column));
    const locate = (column: ColumnRef): Location => (onLeft.has(column) ? left : right).locate(column);
    const condition =
      on &&
      lowerExpr(
        on,
        this.#scope({ locate }, () => true),
      );
    const common = { locate, qualified: true, topic: "joined" };
    if (how === "positional")
      return { ...common, from: nodes.fragment`${nodes.table(left.table)} positional join ${nodes.table(right.table)}` };
    if (how === "semi" || how === "anti") {
      // Kysely has no node for these joins.
      const from = nodes.raw(
        ["", ` ${how} join `, " on ", ""],
        [nodes.table(left.table), nodes.table(right.table), condition ?? nodes.raw("true")],
      );
      return { ...common, from };
    }
    return {
      ...common,
      from: left.from,
      joins: [nodes.join(JOIN_TYPES[how], nodes.table(right.table), how === "cross" ? null : (condition ?? nodes.raw("true")))],
    };
  }

  /** The same calls are defined once, even if the block that reads them is written twice. */
  #kernels(from: KernelCalls): Input {
    let known = this.#kernelCalls.get(from);
    if (!known) {
      const input = this.#table(from.input);
      const scope = this.#scope(input, () => false);
      const { table, results } = lowerKernels(from, {
        input: input.table,
        taken: this.#named.get(from.input)?.names.values() ?? [],
        lower: (expr) => lowerExpr(expr, scope),
        type: this.#dialect.type,
        define: (topic, select, materialized) => this.#define(topic, select, materialized),
      });
      const locate = (column: ColumnRef): Location =>
        results.has(column) ? { computed: results.get(column) as nodes.SqlNode } : { ...input.locate(column), table };
      known = { from: nodes.table(table), topic: input.topic, qualified: false, locate };
      this.#kernelCalls.set(from, known);
    }
    return known;
  }

  #scan({ scan, columns }: ScanUse): Input {
    const { source } = scan;
    const stem = plainName(source.name);
    const table = /^[a-z]/.test(stem) ? stem : `t_${stem}`;
    const common = { topic: table, qualified: false };
    const placed = this.#placements.get(source);
    if (!placed && source.kind === "local" && isInline(source)) {
      return {
        ...common,
        from: lowerValues(source, scan, columns, table, this.#dialect),
        locate: ({ name }) => ({ table, name }),
      };
    }
    const relation = this.#dialect.read(placed ?? standIn(source, table), scan, columns);
    const locate = (column: ColumnRef): Location => {
      const found = relation.column(column, table);
      return typeof found === "string" ? { table, name: found } : { computed: found };
    };
    return { ...common, from: nodes.alias(relation.node, table), locate };
  }
}

/** What to read when nothing was placed: the source itself, its own SQL, or a table named after it. */
function standIn(source: Source, name: string): Readable {
  if (source.kind !== "local" && source.kind !== "deferred") return source;
  if (source.kind === "deferred" && source.inline) return { kind: "query", node: source.inline as nodes.SqlNode };
  return { kind: "table", name, owner: null, path: ["pintail_temp", name], orderColumn: null, dense: true };
}

/** The statement as one Kysely SELECT, with a common table expression for each inner block. */
export function lower(statement: Statement, dialect: Dialect, placements: Placements = new Map()): nodes.SelectNode {
  const lowering = new Lowering(statement, dialect, placements);
  const { node } = lowering.block(statement.root);
  return nodes.withTables(lowering.tables, node);
}
