import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { type Node, SyntaxKind } from "typescript/ast";
import { API, ModuleKind, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";

// Reads the public API from the package's declarations, for its snapshot and for the reference.

/** An export, or a type that one mentions. */
export interface Declared {
  readonly name: string;
  readonly kind: "class" | "interface" | "type" | "value";
  /** Its own declarations: one for each overload of a function. */
  readonly nodes: Node[];
  /** Of a class or an interface: constructors, and call and index signatures. */
  readonly unnamed: Node[];
  /** The declarations of each other member, wherever it is declared. Overloads keep their order. */
  readonly members: Node[][];
  /** Of a union of strings. They stand for its declaration, so that an internal table that it is derived from stays out. */
  readonly choices?: string[];
}

export interface PublicApi {
  /** Each entry point's exports, by the names that it gives them. */
  readonly entries: Map<string, Map<string, Declared>>;
  readonly reached: Declared[];
}

const REFERENCES = new Map([
  [SyntaxKind.TypeReference, "typeName"],
  [SyntaxKind.TypeQuery, "exprName"],
  [SyntaxKind.ImportType, "qualifier"],
]);

/** A declaration as it is written, without modifiers or the paths of inferred imports. */
export const sourceOf = (node: Node): string =>
  node
    .getText()
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/^(export )?(declare )?|;$/g, "");

export const typeParametersOf = ({ nodes }: Declared): Node[] =>
  (nodes.find((node) => node.kind === SyntaxKind.ClassDeclaration) ?? nodes[0]).typeParameters ?? [];

function kindOf({ flags }: TypeSymbol): Declared["kind"] {
  if (flags & SymbolFlags.Class) return "class";
  if (flags & SymbolFlags.Interface) return "interface";
  return flags & SymbolFlags.Value ? "value" : "type";
}

function walk(folder: string, files: Record<string, string>, api: API): PublicApi {
  const program = api.createProgram(Object.values(files), { module: ModuleKind.NodeNext, types: ["node"], strict: true });
  const { checker } = program.getProject();
  const isOurs = (node: Node) => resolve(node.getSourceFile().fileName).startsWith(folder);
  const nodesOf = (symbol: TypeSymbol) => symbol.declarations.map((handle) => handle.resolve() as Node).filter(isOurs);
  const reached = new Map<TypeSymbol, Declared>();
  const followed = new Set<Node>();

  function follow(node: Node) {
    if (followed.has(node)) return;
    followed.add(node);
    const name = node[REFERENCES.get(node.kind) as string];
    const symbol = name && checker.getSymbolAtLocation(name);
    if (symbol && !(symbol.flags & (SymbolFlags.TypeParameter | SymbolFlags.FunctionScopedVariable))) reach(symbol);
    node.forEachChild(follow);
  }

  function read(symbol: TypeSymbol): Declared {
    const own = { name: symbol.name, kind: kindOf(symbol), nodes: nodesOf(symbol), unnamed: [], members: [] };
    if (!own.nodes.length || own.kind === "value") return own;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (own.kind === "type") {
      const parts = type.isUnionType() ? type.getTypes() : [];
      return parts.length && parts.every((part) => part.isStringLiteralType())
        ? { ...own, choices: parts.map((part) => part.value) }
        : own;
    }
    const statics = own.kind === "class" ? checker.getPropertiesOfType(checker.getTypeOfSymbol(symbol)) : [];
    const members = [...statics, ...checker.getPropertiesOfType(type)].map(nodesOf);
    return {
      ...own,
      unnamed: own.nodes.flatMap((node) => node.members.filter((member) => !member.name)),
      members: members.filter(([first]) => first && !sourceOf(first).startsWith("#private")),
    };
  }

  function reach(given: TypeSymbol): Declared {
    const symbol = given.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(given) : given;
    if (!reached.has(symbol)) reached.set(symbol, read(symbol));
    return reached.get(symbol) as Declared;
  }

  const exportsOf = (file: string) => checker.getExportsOfModule(checker.getSymbolOfSourceFile(file) as TypeSymbol);
  const entries = new Map(
    Object.entries(files).map(([entry, file]) => [entry, new Map(exportsOf(file).map((symbol) => [symbol.name, reach(symbol)]))]),
  );
  // The loop also visits what it adds.
  for (const one of reached.values()) {
    if (!one.nodes.length || one.choices) continue;
    const hasMembers = one.kind === "class" || one.kind === "interface";
    for (const node of hasMembers ? [...typeParametersOf(one), ...one.unnamed, ...one.members.flat()] : one.nodes) follow(node);
  }
  return { entries, reached: [...reached.values()].filter(({ nodes }) => nodes.length) };
}

/** The nodes can be read only until `use` returns. */
export function withPublicApi<T>({ comments }: { comments: boolean }, use: (api: PublicApi) => T): T {
  // Inside the checkout, where the declarations' own imports resolve.
  mkdirSync(".tmp", { recursive: true });
  const folder = mkdtempSync(resolve(".tmp/api-"));
  const api = new API();
  try {
    const flags = [
      "--noEmit",
      "false",
      "--emitDeclarationOnly",
      "--noCheck",
      "--removeComments",
      `${!comments}`,
      "--outDir",
      folder,
    ];
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags]);
    const paths = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports).filter((path) => !path.endsWith(".json"));
    const files = paths.map((path) => [`pintail${path.slice(1)}`, resolve(folder, path, "index.d.ts")]);
    return use(walk(folder, Object.fromEntries(files), api));
  } finally {
    api.close();
    rmSync(folder, { recursive: true });
  }
}
