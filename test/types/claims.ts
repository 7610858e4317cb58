import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { API, ModuleKind, SymbolFlags, type Type, TypeFlags } from "typescript/sync";

// What the compiler claims of some expressions, as plain data.

export interface Fields {
  readonly named: Map<string, { readonly claim: Claim; readonly optional: boolean }>;
  /** The claim for all other names, if there can be any. */
  readonly others?: Claim;
}

export type Claim = { readonly text: string } & (
  | { readonly kind: "anything" | "null" | "string" | "number" | "boolean" | "bigint" | "Date" | "Uint8Array" }
  | { readonly kind: "literal"; readonly value: unknown }
  | { readonly kind: "union" | "intersection" | "tuple"; readonly parts: Claim[] }
  | { readonly kind: "array" | "Index"; readonly item: Claim }
  | { readonly kind: "object"; readonly fields: Fields }
  | { readonly kind: "DataFrame"; readonly row: Fields; readonly levels: Fields }
  | { readonly kind: "Series"; readonly item: Claim; readonly levels: Fields; readonly name: Claim }
);

const PRIMITIVES = [
  [TypeFlags.Any | TypeFlags.Unknown, "anything"],
  [TypeFlags.Null | TypeFlags.Undefined | TypeFlags.Void, "null"],
  [TypeFlags.String | TypeFlags.TemplateLiteral, "string"],
  [TypeFlags.Number, "number"],
  [TypeFlags.Boolean, "boolean"],
  [TypeFlags.BigInt, "bigint"],
] as const;

function claimReader(checker) {
  const known = new Map<number, Claim>();

  function fieldsOf(type: Type): Fields {
    const properties = type.getProperties().filter(({ name }) => !name.startsWith("~"));
    const types = checker.getTypeOfSymbol(properties);
    const [other] = type.getIndexInfos();
    return {
      named: new Map(
        properties.map(({ name, flags }, i) => [name, { claim: claimOf(types[i]), optional: !!(flags & SymbolFlags.Optional) }]),
      ),
      others: other && claimOf(other.valueType),
    };
  }

  function objectClaim(type: Type) {
    const symbol = type.getSymbol();
    const name = symbol?.name;
    const args = type.isTypeReference() ? checker.getTypeArguments(type) : [];
    if (type.isTupleType()) return { kind: "tuple", parts: args.map(claimOf) };
    if (name === "Date" || name === "Uint8Array") return { kind: name };
    if (name === "Array" || name === "ReadonlyArray") return { kind: "array", item: claimOf(args[0]) };
    if (name === "Index" || name === "MultiIndex") return { kind: "Index", item: claimOf(args[0]) };
    if (name === "DataFrame") return { kind: name, row: fieldsOf(args[0]), levels: fieldsOf(args[1]) };
    if (name === "Series") return { kind: name, item: claimOf(args[0]), levels: fieldsOf(args[1]), name: claimOf(args[2]) };
    if (name === "Scalar") return claimOf(args[0]);
    const fields = symbol && symbol.flags & SymbolFlags.Class ? null : fieldsOf(type);
    return fields?.named.size || fields?.others ? { kind: "object", fields } : { kind: "anything" };
  }

  function read(type: Type) {
    const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
    if (primitive) return { kind: primitive[1] };
    if (type.flags & TypeFlags.Never) return { kind: "union", parts: [] };
    if (type.isLiteralType()) return { kind: "literal", value: type.value };
    if (type.isUnionType()) return { kind: "union", parts: type.getTypes().map(claimOf) };
    if (type.isIntersectionType()) return { kind: "intersection", parts: type.getTypes().map(claimOf) };
    return objectClaim(type);
  }

  function claimOf(type: Type): Claim {
    if (!known.has(type.id)) known.set(type.id, { ...read(type), text: checker.typeToString(type) });
    return known.get(type.id) as Claim;
  }

  return claimOf;
}

export interface Expression {
  /** The type of each name that the code may use, besides `pt`. */
  readonly inputs: Record<string, string>;
  readonly code: string;
}

/** For each expression, the claim for its awaited value, or the compiler's complaint. */
export function claimsOf(expressions: readonly Expression[]): (Claim | string)[] {
  const types = [...new Set(expressions.flatMap(({ inputs }) => Object.values(inputs)))];
  const head = `import * as pt from "pintail"; ${types.map((type, i) => `type T${i} = ${type.replaceAll("\n", " ")};`).join(" ")}`;
  const lines = expressions.map(({ inputs, code }) => {
    const parameters = Object.entries(inputs).map(([name, type]) => `${name}: T${types.indexOf(type)}`);
    return `async (${parameters.join(", ")}) => { const result = await (${code}); };`;
  });
  // The compiler's positions and JavaScript's agree on ASCII.
  const ascii = (line: string) => line.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const starts: number[] = [];
  let text = ascii(head);
  for (const line of lines) {
    starts.push(text.length + 1);
    text += `\n${ascii(line)}`;
  }

  mkdirSync(".tmp", { recursive: true });
  const folder = mkdtempSync(resolve(".tmp/claims-"));
  const file = join(folder, "cases.ts");
  writeFileSync(file, text);
  const api = new API();
  try {
    const paths = { pintail: [resolve("src/index.ts")] };
    const program = api.createProgram([file], { module: ModuleKind.NodeNext, types: ["node"], strict: true, paths });
    const { checker } = program.getProject();
    const complaints = new Map<number, string>();
    for (const { pos, text } of [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      complaints.set(
        starts.findLastIndex((start) => start <= pos),
        text,
      );
    if (complaints.has(-1)) throw new Error(`The inputs' types do not compile: ${complaints.get(-1)}`);
    const claimOf = claimReader(checker);
    const results = checker.getTypeAtPosition(
      file,
      starts.map((start) => text.indexOf("result = await", start)),
    );
    return results.map((type, i) => complaints.get(i) ?? claimOf(type as Type));
  } finally {
    api.close();
    rmSync(folder, { recursive: true });
  }
}
