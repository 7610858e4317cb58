import { type Node, SyntaxKind } from "typescript/ast";
import { type Declared, type PublicApi, sourceOf } from "./declarations.js";

// The API reference as Markdown: a page for each entry point, one for each class or accessor, and one of the other types.

const byName = <T extends { name: string }>(items: readonly T[]): T[] =>
  items.toSorted((a, b) => a.name.localeCompare(b.name, "en"));
const code = (text: string): string => `\`\`\`ts\n${text}\n\`\`\``;
const fileOf = (title: string): string => `${title.replace("/", "-")}.md`;
const blocks = (parts: readonly string[]): string => parts.filter(Boolean).join("\n\n");

/** The doc comment before a declaration. */
function commentOf(node: Node): { text: string; examples: string[] } {
  const owner = node.kind === SyntaxKind.VariableDeclaration ? node.parent.parent : node;
  const before = owner.getFullText().slice(0, -owner.getText().length);
  const body = /.*\/\*\*(.*?)\*\/\s*$/s.exec(before)?.[1] ?? "";
  const [text, ...examples] = body.replace(/^ *\* ?/gm, "").split("@example");
  return { text: text.trim(), examples: examples.map((example) => example.trim()) };
}

const oneLine = (node: Node): string =>
  sourceOf(node)
    .replace(/\/\*\*.*?\*\//gs, "")
    .replace(/\s+/g, " ");

/** The words and examples come first, since the signatures are mostly for the compiler. */
function section(name: string, nodes: readonly Node[], links: (text: string) => string): string {
  const comments = nodes.map(commentOf).flatMap(({ text, examples }) => [text, ...examples.map(code)]);
  const signatures = nodes.map(oneLine).join("\n");
  return blocks([
    `## ${name}`,
    ...comments,
    `<details><summary>Signature</summary>`,
    code(signatures),
    "</details>",
    links(signatures),
  ]);
}

/** Members whose names start with `~` exist only as types. */
function membersOf({ unnamed, members }: Declared): { name: string; nodes: Node[] }[] {
  const constructors = unnamed.filter((node) => sourceOf(node).startsWith("constructor"));
  const named = members.map((nodes) => ({ name: nodes[0].name.getText() as string, nodes }));
  return [...(constructors.length ? [{ name: "constructor", nodes: constructors }] : []), ...byName(named)].filter(
    ({ name }) => !name.startsWith('"~'),
  );
}

function typeSection(one: Declared): string {
  const head = [`## ${one.name}`, commentOf(one.nodes[0]).text];
  if (one.choices) return blocks([...head, one.choices.map((choice) => `\`"${choice}"\``).join(", ")]);
  if (one.kind === "type") return blocks([...head, code(oneLine(one.nodes[0]))]);
  const cell = (text: string): string => text.replaceAll("|", "\\|").replaceAll("\n", " ");
  const rows = membersOf(one).map(
    ({ nodes: [node] }) => `| \`${cell(oneLine(node).replace(/^readonly /, ""))}\` | ${cell(commentOf(node).text)} |`,
  );
  return blocks([...head, ["| Property | Meaning |", "| --- | --- |", ...rows].join("\n")]);
}

/** The exported classes, and the accessors. A class that only lends its methods to an exported one has no page. */
function withPages({ entries, reached }: PublicApi): Map<Declared, string> {
  const titles = new Map<Declared, string>();
  for (const [entry, exported] of entries)
    for (const [name, one] of exported) {
      if (one.kind === "class") titles.set(one, [...titles.values()].includes(name) ? `${entry.split("/")[1]}.${name}` : name);
    }
  const listed = new Set([...titles.keys()].flatMap(({ members }) => members.flat()));
  for (const one of reached) {
    const methods = one.members.filter(([node]) => commentOf(node).examples.length);
    if (!titles.has(one) && methods.some(([node]) => one.kind === "interface" || !listed.has(node))) titles.set(one, one.name);
  }
  return titles;
}

/** Each page's text, by its file's name. */
export function referencePages(api: PublicApi): Map<string, string> {
  const titles = withPages(api);
  const exported = new Set([...api.entries.values()].flatMap((names) => [...names.values()]));
  const isOptions = (one: Declared): boolean => one.kind === "interface" && one.name.endsWith("Options");
  const types = api.reached.filter((one) => !titles.has(one) && one.kind !== "value" && (exported.has(one) || isOptions(one)));
  const targets = new Map([
    ...types.map(({ name }) => [name, `types.md#${name.toLowerCase()}`] as const),
    ...[...titles].filter(([one]) => !exported.has(one)).map(([{ name }, title]) => [name, fileOf(title)] as const),
  ]);
  const links = (signatures: string): string => {
    const names = [...new Set(signatures.match(/\w+/g))].filter((name) => targets.has(name));
    return names.length ? `See ${names.map((name) => `[${name}](${targets.get(name)})`).join(", ")}.` : "";
  };

  const pages = new Map<string, string>();
  const addPage = (title: string, intro: string, members: readonly { name: string; nodes: Node[] }[]): void => {
    const contents = members.map(({ name }) => `[\`${name}\`](#${name.toLowerCase().replace(/\W/g, "")})`).join(" · ");
    pages.set(
      fileOf(title),
      blocks([`# ${title}`, intro, contents, ...members.map(({ name, nodes }) => section(name, nodes, links))]),
    );
  };
  for (const [entry, names] of api.entries) {
    const values = [...names].flatMap(([name, { kind, nodes }]) => (kind === "value" ? [{ name, nodes }] : []));
    addPage(entry, `The functions and constants of \`"${entry}"\`.`, byName(values));
  }
  for (const [one, title] of titles) addPage(title, commentOf(one.nodes[0]).text, membersOf(one));
  pages.set("types.md", blocks(["# Options and other types", ...byName(types).map(typeSection)]));

  const rows = [
    ...[...api.entries.keys()].map((entry) => `| [${entry}](${fileOf(entry)}) | Its functions and constants |`),
    ...[...titles].map(
      ([one, title]) =>
        `| [${title}](${fileOf(title)}) | ${commentOf(one.nodes[0])
          .text.split(/(?<=\.)\s/)[0]
          .replaceAll("\n", " ")} |`,
    ),
    "| [Types](types.md) | Options and other types |",
  ];
  return pages.set("README.md", blocks(["# API reference", ["| Page | Subject |", "| --- | --- |", ...rows].join("\n")]));
}
