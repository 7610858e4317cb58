// The tree of a `query` or `eval` expression. Runs of operators and of suffixes are flat, so only nesting makes it deep.

export type InfixOperator = "or" | "and" | "+" | "-" | "*" | "/" | "//" | "%" | "**";
export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in";

export interface Link<O> {
  readonly operator: O;
  readonly operand: Syntax;
}

export interface Arguments {
  readonly positional: readonly Syntax[];
  readonly named: readonly (readonly [string, Syntax])[];
}

export type Suffix =
  | { readonly kind: "attribute"; readonly name: string }
  | { readonly kind: "subscript"; readonly key: Syntax }
  | ({ readonly kind: "call" } & Arguments);

export type Syntax =
  // `isFloat` tells 1.0 from 1, which JavaScript's numbers do not.
  | { readonly kind: "constant"; readonly value: number | bigint | string | boolean | null; readonly isFloat?: boolean }
  | { readonly kind: "name" | "local"; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Syntax[] }
  | { readonly kind: "prefix"; readonly operator: "not" | "-" | "+"; readonly operand: Syntax }
  | { readonly kind: "infix"; readonly first: Syntax; readonly links: readonly Link<InfixOperator>[] }
  | { readonly kind: "comparison"; readonly first: Syntax; readonly links: readonly Link<Relation>[] }
  | { readonly kind: "suffixed"; readonly first: Syntax; readonly suffixes: readonly Suffix[] };

/** One line: a value, and the column that it is assigned to, if any. */
export interface Statement {
  readonly target: string | null;
  readonly value: Syntax;
}
