import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { type Node, SyntaxKind } from "typescript/ast";
import { API, ModuleKind, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";

// The public API as text: each entry's exports, then every declaration that they reach. Members are listed under their
// class wherever they are declared, so moving code between files changes nothing here.

const REFERENCES = new Map([
  [SyntaxKind.TypeReference, "typeName"],
  [SyntaxKind.TypeQuery, "exprName"],
  [SyntaxKind.ImportType, "qualifier"],
]);

const sorted = (lines: Iterable<string>) => [...new Set(lines)].sort();

function textOf(node: Node) {
  return node
    .getText()
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/^(export )?(declare )?|;$/g, "")
    .replace(/\s+/g, " ");
}

function describeApi(folder: string, entries: Record<string, string>, api: API) {
  const program = api.createProgram(Object.values(entries), { module: ModuleKind.NodeNext, types: ["node"], strict: true });
  const { checker } = program.getProject();
  const isOurs = (node: Node) => resolve(node.getSourceFile().fileName).startsWith(folder);
  const declarations = (symbol: TypeSymbol) => symbol.declarations.map((handle) => handle.resolve() as Node).filter(isOurs);
  const target = (symbol: TypeSymbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const reached = new Set<TypeSymbol>();
  const texts = new Map<Node, string>();

  function follow(node: Node) {
    const name = node[REFERENCES.get(node.kind) as string];
    const symbol = name && checker.getSymbolAtLocation(name);
    if (symbol && !(symbol.flags & (SymbolFlags.TypeParameter | SymbolFlags.FunctionScopedVariable))) reached.add(target(symbol));
    node.forEachChild(follow);
  }

  function signature(node: Node) {
    if (!texts.has(node)) follow(node);
    texts.set(node, textOf(node));
    return texts.get(node) as string;
  }

  function withMembers(symbol: TypeSymbol, own: Node[]) {
    const main = own.find((node) => node.kind === SyntaxKind.ClassDeclaration) ?? own[0];
    const parameters = main.typeParameters ? `<${main.typeParameters.map(signature).join(", ")}>` : "";
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const statics = symbol.flags & SymbolFlags.Class ? checker.getPropertiesOfType(checker.getTypeOfSymbol(symbol)) : [];
    const unnamed = own.flatMap((node) => node.members.filter((member) => !member.name).map(signature));
    // Overloads stay in their order, which decides the one that a call picks.
    const named = [...statics, ...checker.getPropertiesOfType(type)].map((member) =>
      declarations(member).map(signature).join("\n  "),
    );
    const members = [...unnamed, ...sorted(named)].filter((line) => line && !line.startsWith("#private"));
    const kind = symbol.flags & SymbolFlags.Class ? "class" : "interface";
    return [`${kind} ${symbol.name}${parameters}`, ...members].join("\n  ");
  }

  /** A union of strings is spelt out, so that an internal table that it is derived from stays out. */
  function asChoices(symbol: TypeSymbol) {
    const type = symbol.flags & SymbolFlags.TypeAlias ? checker.getDeclaredTypeOfSymbol(symbol) : null;
    const choices = type?.isUnionType() ? type.getTypes() : [];
    if (!choices.length || !choices.every((choice) => choice.isStringLiteralType())) return null;
    return `type ${symbol.name} = ${sorted(choices.map((choice) => JSON.stringify(choice.value))).join(" | ")}`;
  }

  const sections = Object.entries(entries).map(([name, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolOfSourceFile(file) as TypeSymbol);
    for (const symbol of exported) reached.add(target(symbol));
    const names = exported.map((symbol) => (target(symbol).flags & SymbolFlags.Value ? symbol.name : `type ${symbol.name}`));
    return [`exports of ${name}`, ...sorted(names)].join("\n  ");
  });
  const described: string[] = [];
  for (const symbol of reached) {
    const own = declarations(symbol);
    if (!own.length) continue;
    const hasMembers = symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface);
    described.push(hasMembers ? withMembers(symbol, own) : (asChoices(symbol) ?? own.map(signature).join("\n")));
  }
  return `${[...sections, ...sorted(described)].join("\n\n")}\n`;
}

export function publicApi() {
  // Inside the checkout, where the declarations' own imports resolve.
  mkdirSync(".tmp", { recursive: true });
  const folder = mkdtempSync(resolve(".tmp/api-"));
  const api = new API();
  try {
    const flags = ["--noEmit", "false", "--emitDeclarationOnly", "--noCheck", "--removeComments", "--outDir", folder];
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags]);
    const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports).filter((path) => !path.endsWith(".json"));
    const entries = paths.map((path) => [`pintail${path.slice(1)}`, resolve(folder, path, "index.d.ts")]);
    return describeApi(folder, Object.fromEntries(entries), api);
  } finally {
    api.close();
    rmSync(folder, { recursive: true });
  }
}
