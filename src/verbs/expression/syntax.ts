// The tree of a `query` or `eval` expression. Runs of operators and of suffixes are flat, so only nesting makes it deep.

export type InfixOperator = "or" | "and" | "+" | "-" | "*" | "/" | "//" | "%" | "**";
export type RelationalOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in";

export interface Link<O> {
  readonly operator: O;
  readonly operand: SyntaxNode;
}

export interface Arguments {
  readonly positional: readonly SyntaxNode[];
  readonly named: readonly (readonly [string, SyntaxNode])[];
}

export type Suffix =
  | { readonly kind: "attribute"; readonly name: string }
  | { readonly kind: "subscript"; readonly key: SyntaxNode }
  | ({ readonly kind: "call" } & Arguments);

export type SyntaxNode =
  // `isFloat` tells 1.0 from 1, which JavaScript's numbers do not.
  | { readonly kind: "constant"; readonly value: number | bigint | string | boolean | null; readonly isFloat?: boolean }
  | { readonly kind: "name" | "local"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly SyntaxNode[] }
  | { readonly kind: "prefix"; readonly operator: "not" | "-" | "+"; readonly operand: SyntaxNode }
  | { readonly kind: "infix"; readonly first: SyntaxNode; readonly links: readonly Link<InfixOperator>[] }
  | { readonly kind: "comparison"; readonly first: SyntaxNode; readonly links: readonly Link<RelationalOperator>[] }
  | { readonly kind: "suffixed"; readonly first: SyntaxNode; readonly suffixes: readonly Suffix[] };

/** One line: a value, and the column that it is assigned to, if any. */
export interface ExpressionLine {
  readonly target: string | null;
  readonly value: SyntaxNode;
}
