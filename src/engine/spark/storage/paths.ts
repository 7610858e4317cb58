import { invalidArgument, quote } from "../../../errors.js";
import { toPath } from "../../../io/files/paths.js";
import { notOnSpark } from "../../../sql/spark/refusal.js";
import { percentDecode } from "../../session/addresses.js";

// Paths are the cluster's: nothing here looks at this machine's disk.

export function clusterPath(path: unknown): string {
  return path instanceof URL && path.protocol !== "file:" ? path.href : toPath(path);
}

export function clusterPaths(input: unknown): string[] {
  const paths = (Array.isArray(input) ? input : [input]).map(clusterPath);
  if (!paths.length) throw invalidArgument("The list of paths is empty.");
  const repeated = paths.find((path, i) => paths.indexOf(path) < i);
  if (repeated) throw notOnSpark(`Reading ${quote(repeated)} twice in one list`, "Read it once, and use concat.");
  return paths;
}

const withoutScheme = (uri: string): string => uri.replace(/^[a-z][\w+.-]*:(\/\/[^/]*)?/i, "");

/** The path in a URI of Spark's, without its scheme and escapes. */
export function plainPath(uri: string): string {
  return percentDecode(withoutScheme(uri));
}

/** The position of the first path or pattern that takes in a file. */
function inputOf(inputs: readonly string[]): (file: string) => number {
  const patterns = inputs.map((input) => {
    const path = withoutScheme(input).replace(/^(\.{1,2}\/)+|\/+$/g, "");
    const pattern = path.replace(/\*|\?|\[.*?\]|\{.*?\}|[\\^$.+()[\]{}|]/g, (token) =>
      token.length > 1 || "*?".includes(token) ? "[^/]*" : `\\${token}`,
    );
    return new RegExp(`${path.startsWith("/") ? "^" : "/"}${pattern}(/|$)`);
  });
  return (file) => (inputs.length > 1 ? patterns.findIndex((pattern) => pattern.test(file)) : 0);
}

// Each of Spark's writes numbers its files from 0, under a name of its own.
const ONE_WRITE = /^(.*)\/part-\d+-([\da-f-]{36})[^/]*$/;

/** Files in reading order: as listed, then by name, and what was appended after what was there. `times` is by URI. */
export function inReadingOrder(times: ReadonlyMap<string, number>, inputs: readonly string[]): string[] {
  const rank = inputOf(inputs);
  const files = [...times].map(([uri, time]) => {
    const path = plainPath(uri);
    const [, folder, write] = ONE_WRITE.exec(path) ?? [];
    return { uri, time, path, folder, write, input: rank(path) };
  });
  const starts = new Map<string | undefined, number>();
  for (const { write, time } of files) starts.set(write, Math.min(time, starts.get(write) ?? time));
  const keyed = files.map(({ uri, path, folder, write, input }) => {
    const name = write ? `${folder}/part-${String(starts.get(write)).padStart(16, "0")}${write}${path}` : path;
    // A folder sorts by its own name, before its files are looked at.
    return { uri, input, name: name.replaceAll("/", "\0") };
  });
  return keyed.sort((a, b) => a.input - b.input || (a.name < b.name ? -1 : 1)).map(({ uri }) => uri);
}

/**
 * A Delta table's files by commit, then by name. Their names do not tell one write from another, so a file counts to the
 * first commit after it was written.
 */
export function inCommitOrder(times: ReadonlyMap<string, number>, commits: readonly number[]): string[] {
  const files = [...times].map(([uri, time]) => ({ uri, commit: commits.filter((commit) => commit < time).length }));
  const byName = (uri: string): string => plainPath(uri).replaceAll("/", "\0");
  return files.sort((a, b) => a.commit - b.commit || (byName(a.uri) < byName(b.uri) ? -1 : 1)).map(({ uri }) => uri);
}

/** The parts of a table's name: a list of them, or text with dots between them and quotes round any that has a dot. */
export function tablePath(name: unknown): string[] {
  const part = '(?:`(?:[^`]|``)+`|"(?:[^"]|"")+"|[^.`"][^.]*)';
  if (Array.isArray(name) && name.length && name.every((one) => typeof one === "string" && one)) return name;
  if (typeof name !== "string" || !new RegExp(`^${part}(\\.${part})*$`).test(name))
    throw invalidArgument(`Expected a table's name, such as "sales" or "shop.sales", not ${quote(name)}.`);
  return (name.match(new RegExp(part, "g")) as string[]).map((one) =>
    /^[`"]/.test(one) ? one.slice(1, -1).replaceAll(one[0].repeat(2), one[0]) : one,
  );
}
