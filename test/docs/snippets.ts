import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import * as pt from "pintail";
import { expect, vi } from "vitest";
import { AsyncFunction } from "../support/async-function.js";

// Type-checks and runs the code samples of doc comments and of the manual.

export interface Snippet {
  where: string;
  code: string;
}

const IMPORT = /^import (.+) from "([^"]+)";$/gm;

export function filesUnder(folder: string, ending: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file))
    .sort();
}

/** A page's blocks of TypeScript. Those of the tutorial build on each other, so they are one sample. */
export function samplesOf(page: string): Snippet[] {
  const text = readFileSync(page, "utf8");
  const blocks = [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map((match) => ({
    where: `${page}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1].trimEnd(),
  }));
  return page.endsWith("tutorial.md") ? [{ where: page, code: blocks.map(({ code }) => code).join("\n") }] : blocks;
}

function scratch(): string {
  mkdirSync(".tmp", { recursive: true });
  return resolve(mkdtempSync(".tmp/samples-"));
}

/** The compiler's complaints. Each snippet is a module of its own, in which `pt` is already imported. */
export function typeErrors(snippets: Snippet[]): string {
  const folder = scratch();
  for (const [i, { code }] of snippets.entries()) {
    writeFileSync(join(folder, `${i}.ts`), code.includes("import * as pt ") ? code : `import * as pt from "pintail"; ${code}`);
  }
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: "../../test/types/tsconfig.json", include: ["*.ts", "../../src/**/*.d.ts"] }),
  );
  const { stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder], { encoding: "utf8" });
  rmSync(folder, { recursive: true });
  return stdout.replace(/^\S*samples-\w+\/(\d+)\.ts/gm, (_match, i) => snippets[i].where);
}

/** Lazy results are run too, so that a sample cannot pass by doing nothing. */
async function force(value) {
  if (value instanceof pt.DataFrame) await value.toDict("split");
  else if (value instanceof pt.Series || value instanceof pt.Index) await value.toList();
  return value;
}

function instrument(code: string): string {
  const lines = code
    .replace(
      IMPORT,
      (_match, names, from) =>
        `const ${names
          .replace(/^\w+$/, "{ default: $& }")
          .replace("* as ", "")
          .replace(/\btype \w+,?/g, "")} = await load("${from}");`,
    )
    .split("\n");
  // A statement ends at a line that ends in a semicolon and starts at the line after the one before it.
  let start = 0;
  for (const [i, line] of lines.entries()) {
    const end = /^(.*);(?: \/\/(?: => (.*)|.*))?$/.exec(line);
    if (start === i && (!line.trim() || line.startsWith("//"))) start++;
    else if (end && (start === i || /^[)}\]]|^ {2}\./.test(line))) {
      if (!/^(const|let|for|if|try|function|async|class|type|interface|using|await using|export|declare)\b/.test(lines[start])) {
        lines[i] = `${end[1]}))${end[2] ? `.then((got) => expect(got).toEqual(${end[2]}))` : ""};`;
        lines[start] = `await force(await (${lines[start]}`;
      }
      start = i + 1;
    } else if (line === "}") start = i + 1;
  }
  return transformSync(`async function sample() {\n${lines.join("\n")}\n}`, { loader: "ts", target: "node20" }).code;
}

/** Runs a snippet in an empty folder that can see `node_modules`. A line that ends in `// => value` must give that value. */
export async function runSnippet({ code }: Snippet, files: Record<string, string> = {}): Promise<void> {
  const [home, folder] = [process.cwd(), scratch()];
  for (const [name, target] of Object.entries({ node_modules: "node_modules", ...files }))
    symlinkSync(resolve(target), join(folder, name));
  const load = (name) =>
    import(
      /* @vite-ignore */ name === "pintail" ? "../../src/index.ts" : name.replace(/^pintail\/(\w+)$/, "../../src/$1/index.ts")
    );
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  process.chdir(folder);
  try {
    await new AsyncFunction("pt", "force", "expect", "load", `${instrument(code)}\nawait sample();`)(pt, force, expect, load);
  } finally {
    process.chdir(home);
    log.mockRestore();
    rmSync(folder, { recursive: true });
  }
}
