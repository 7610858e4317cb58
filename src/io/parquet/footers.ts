import type { Engine, RunOptions } from "../../engine/engine.js";
import { BINARY, STR } from "../../plan/dtype.js";
import { parquetFooters } from "../../sql/duckdb/parquet.js";
import { badFile, blamesContent } from "../file-errors.js";
import { levelFields } from "../interchange/layout.js";
import { type Hint, readMetadata, type Stored } from "../interchange/metadata.js";
import { arrowHints } from "./arrow-schema.js";

// Statistics have a row for each column of each row group, and with many files cost more than they save.
const MOST_FILES_WITH_STATISTICS = 32;

export interface FooterColumn {
  /** The name by which files' columns are matched, and `stored` knows it: for any but an index level, its label. */
  readonly name: string;
  /** As the file spells it. */
  readonly spelling: string;
  /** The footer proves that it has no null. */
  readonly complete: boolean;
  /** Its type is Parquet's null, which says nothing of the dtype. */
  readonly untyped: boolean;
}

export interface Footer {
  readonly path: string;
  readonly rows: number;
  /** Equal for files with equal schemas. */
  readonly schema: string;
  readonly columns: readonly FooterColumn[];
  readonly stored: Stored;
}

type SchemaNode = readonly [name: string, repetition: string, children: string | null, type: string | null];

function columnsOf(schema: string, completeLeaves: ReadonlySet<string>): FooterColumn[] {
  const nodes: SchemaNode[] = JSON.parse(schema);
  const columns: FooterColumn[] = [];
  for (let at = 1, leaf = 0; at < nodes.length; ) {
    const [name, repetition, children, type] = nodes[at];
    const proven = !Number(children) && repetition === "OPTIONAL" && completeLeaves.has(String(leaf));
    columns.push({ name, spelling: name, complete: proven || repetition === "REQUIRED", untyped: type === '"NULL"' });
    for (let open = 1; open > 0 && at < nodes.length; at++) {
      open += Number(nodes[at][2]) - 1;
      if (!Number(nodes[at][2])) leaf++;
    }
  }
  return columns;
}

function storedIn(facts: ReadonlyMap<string, string>): Stored {
  // Tools that change a file's rows may copy its metadata, so pintail's own counts only from its own writer.
  const own = facts.get("writer")?.startsWith("DuckDB") ? facts.get("pintail") : undefined;
  const stored = readMetadata(facts.get("pandas"), own);
  const hints = new Map<string, Hint>(stored.hints);
  for (const [name, hint] of arrowHints(facts.get("ARROW:schema")))
    hints.set(name, { ...hint, category: hint.category && { ...hint.category, count: stored.hints.get(name)?.category?.count } });
  return { ...stored, hints };
}

/** One label may be spelt differently in two files, as when only one has `X` beside `x`. */
function underLabels(columns: readonly FooterColumn[], stored: Stored): Pick<Footer, "columns" | "stored"> {
  const names = new Map(columns.map(({ name }) => [name, stored.labels.get(name) ?? name]));
  for (const { field } of stored.levels) names.delete(field);
  const levels = levelFields(
    stored.levels.map(({ label }) => label),
    [...names.values()],
  );
  for (const [i, { field }] of stored.levels.entries()) names.set(field, levels[i].field);
  const renamed = <T>(byField: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...byField].map(([field, value]) => [names.get(field) ?? field, value]));
  return {
    columns: columns.map((column) => ({ ...column, name: names.get(column.name) as string })),
    stored: { levels, range: stored.range, labels: new Map(), hints: renamed(stored.hints), dtypes: renamed(stored.dtypes) },
  };
}

/** Runs `read` on all the files. If their content is at fault, it finds the file by halving, and names it. */
export async function blamingFiles<T>(paths: readonly string[], read: (paths: readonly string[]) => Promise<T>): Promise<T> {
  try {
    return await read(paths);
  } catch (error) {
    if (!blamesContent(error)) throw error;
    if (paths.length === 1) {
      const detail = (error.cause as Error | undefined)?.message?.split("\n")[0].replace(/^[\w ]*Error: /, "") ?? error.message;
      throw badFile(paths[0], `is not a Parquet file, or is damaged or cut short. ${detail}`, error.cause);
    }
    await blamingFiles(paths.slice(0, paths.length >> 1), read);
    await blamingFiles(paths.slice(paths.length >> 1), read);
    throw error;
  }
}

export async function readFooters(engine: Engine, paths: readonly string[], run: RunOptions): Promise<Footer[]> {
  const facts = new Map(paths.map((path) => [path, new Map<string, string>()]));
  const { length, vectors } = await blamingFiles([...facts.keys()], (some) =>
    engine.fetch(parquetFooters(some, facts.size <= MOST_FILES_WITH_STATISTICS), [STR, STR, BINARY], run),
  );
  const [files, keys, values] = vectors.map((vector) => vector.values) as [string[], string[], (Uint8Array | null)[]];
  for (let row = 0; row < length; row++) facts.get(files[row])?.set(keys[row], Buffer.from(values[row] ?? []).toString());
  return paths.map((path) => {
    const own = facts.get(path) as Map<string, string>;
    const schema = own.get("schema") as string;
    const columns = columnsOf(schema, new Set(own.get("complete")?.split(",")));
    return { path, rows: Number(own.get("rows")), schema, ...underLabels(columns, storedIn(own)) };
  });
}
