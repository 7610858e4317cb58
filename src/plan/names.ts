/** Hands out names that differ even when case is ignored, as SQL engines ignore it. */
export class Namer {
  readonly #taken = new Set<string>();
  readonly #suffixes = new Map<string, number>();

  constructor(reserved: Iterable<string> = []) {
    for (const name of reserved) this.#taken.add(name.toLowerCase());
  }

  /** `wanted` itself if it is free and an engine can spell it, else the nearest name that is. */
  take(wanted: string): string {
    const stem = wanted.replaceAll("\0", "_").replace(/\p{Surrogate}/gu, "_") || "unnamed";
    const folded = stem.toLowerCase();
    let suffix = this.#suffixes.get(folded) ?? 1;
    let name = stem;
    while (this.#taken.has(name.toLowerCase())) name = `${stem}_${++suffix}`;
    this.#suffixes.set(folded, suffix);
    this.#taken.add(name.toLowerCase());
    return name;
  }
}

/** Names for the columns of a table that pintail stores itself. They leave the row id visible. */
export function storageNames(labels: readonly (string | null)[]): string[] {
  const namer = new Namer(["rowid", "row_pos"]);
  return labels.map((label) => namer.take(label ?? "value"));
}

/** The names under which DuckDB holds a struct's fields. It takes no empty name, nor two that differ only in the case of A to Z. */
export function engineFieldNames(fields: readonly { readonly name: string }[]): string[] {
  const fold = (name: string): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const taken = new Set<string>();
  return fields.map(({ name }) => {
    const stem = name.replaceAll("\0", "_") || "unnamed";
    let free = stem;
    for (let suffix = 2; taken.has(fold(free)); suffix++) free = `${stem}_${suffix}`;
    taken.add(fold(free));
    return free;
  });
}
