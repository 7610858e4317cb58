import {
  DefaultQueryCompiler,
  type IdentifierNode,
  type OperationNode,
  type RootOperationNode,
  type SelectQueryNode,
} from "kysely";
import type { Dialect } from "./dialect.js";
import type { SqlNode } from "./nodes.js";

export interface Sql {
  readonly text: string;
  readonly parameters: readonly unknown[];
  /** For DuckDB: the size of the arrays that the statement may group in; see `optimize/group-slots.ts`. */
  readonly groupSlots?: number;
}

const UNUSUAL = ["explain", "distinctOn", "top", "fetch", "endModifiers"] as const;
const BARE_PARENTS = new Set(["ParensNode", "SetOperationNode", "CreateTableNode", "InsertQueryNode", "CreateViewNode"]);

/** Kysely's compiler, with a clause on each line and the dialect's quoting. */
class Printer extends DefaultQueryCompiler {
  readonly #dialect: Dialect;
  #indent = "";
  #inline = false;

  constructor(dialect: Dialect) {
    super();
    this.#dialect = dialect;
  }

  #break(): void {
    this.append(this.#inline ? " " : `\n${this.#indent}`);
  }

  #nested(print: () => void): void {
    const outer = this.#indent;
    this.#indent += "  ";
    print();
    this.#indent = outer;
  }

  protected override visitSelectQuery(node: SelectQueryNode): void {
    const parent = this.parentNode?.kind;
    if (UNUSUAL.some((key) => node[key])) super.visitSelectQuery(node);
    else if (parent === undefined || BARE_PARENTS.has(parent)) this.#clauses(node);
    else if (parent === "CommonTableExpressionNode" || parent === "AliasNode") {
      const scalar = this.nodeStack[this.nodeStack.length - 3]?.kind === "SelectionNode";
      if (scalar) this.#oneLine(node);
      else this.#block(node);
    } else this.#oneLine(node);
  }

  #block(node: SelectQueryNode): void {
    this.append("(");
    this.#nested(() => {
      this.#break();
      this.#clauses(node);
    });
    this.#break();
    this.append(")");
  }

  #oneLine(node: SelectQueryNode): void {
    const outer = this.#inline;
    this.#inline = true;
    this.append("(");
    this.#clauses(node);
    this.append(")");
    this.#inline = outer;
  }

  #clauses(node: SelectQueryNode): void {
    if (node.with) {
      this.append(node.with.recursive ? "with recursive " : "with ");
      for (const [i, table] of node.with.expressions.entries()) {
        if (i) this.append(",");
        if (i) this.#break();
        this.visitNode(table);
      }
      this.#break();
    }
    this.append("select");
    for (const modifier of node.frontModifiers ?? []) {
      this.append(" ");
      this.visitNode(modifier);
    }
    const selections = node.selections ?? [];
    const short =
      selections.length === 1 ||
      (selections.length <= 6 && selections.every(({ selection }) => selection.kind === "ReferenceNode"));
    this.#nested(() => {
      for (const [i, selection] of selections.entries()) {
        if (i) this.append(",");
        if (short) this.append(" ");
        else this.#break();
        this.visitNode(selection);
      }
    });
    const { from, joins = [], where, groupBy, having, setOperations = [], orderBy, limit, offset } = node;
    for (const clause of [from, ...joins, where, groupBy, having, ...setOperations, orderBy, limit, offset] as (
      | OperationNode
      | undefined
    )[]) {
      if (!clause) continue;
      this.#break();
      this.visitNode(clause);
    }
  }

  protected override visitIdentifier({ name }: IdentifierNode): void {
    this.append(this.#dialect.identifier(name));
  }

  protected override appendStringLiteral(value: string): void {
    this.append(this.#dialect.string(value));
  }

  protected override getCurrentParameterPlaceholder(): string {
    return this.#dialect.placeholder(this.numParameters);
  }
}

const printers = new WeakMap<Dialect, Printer>();

export function print(node: SqlNode, dialect: Dialect): Sql {
  // Making a Kysely compiler binds a hundred methods. One that threw is left behind, with its half-written state.
  const printer = printers.get(dialect) ?? new Printer(dialect);
  printers.delete(dialect);
  const { sql, parameters } = printer.compileQuery(node as RootOperationNode, { queryId: "pintail" });
  printers.set(dialect, printer);
  return { text: sql, parameters };
}
