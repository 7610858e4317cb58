import type { Node } from "typescript/ast";
import { type Declared, sourceOf, typeParametersOf, withPublicApi } from "../../scripts/api/declarations.js";

// The public API as text: each entry's exports, then every declaration that they reach. Members are listed under their
// class wherever they are declared, so moving code between files changes nothing here.

const sorted = (lines: Iterable<string>) => [...new Set(lines)].sort();
const signature = (node: Node) => sourceOf(node).replace(/\s+/g, " ");

function described(one: Declared): string {
  const { name, kind, nodes, choices, unnamed, members } = one;
  if (choices) return `type ${name} = ${sorted(choices.map((choice) => JSON.stringify(choice))).join(" | ")}`;
  if (kind === "type" || kind === "value") return nodes.map(signature).join("\n");
  const parameters = typeParametersOf(one).map(signature).join(", ");
  // Overloads stay in their order, which decides the one that a call picks.
  const named = members.map((overloads) => overloads.map(signature).join("\n  "));
  return [`${kind} ${name}${parameters && `<${parameters}>`}`, ...unnamed.map(signature), ...sorted(named)].join("\n  ");
}

export function publicApi() {
  return withPublicApi({ comments: false }, ({ entries, reached }) => {
    const sections = [...entries].map(([entry, exported]) => {
      const names = [...exported].map(([name, { kind }]) => (kind === "class" || kind === "value" ? name : `type ${name}`));
      return [`exports of ${entry}`, ...sorted(names)].join("\n  ");
    });
    return `${[...sections, ...sorted(reached.map(described))].join("\n\n")}\n`;
  });
}
