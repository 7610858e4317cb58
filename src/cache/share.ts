import type { StoredTable } from "../engine/engine.js";

// Reference counts for stored columns. Several cached frames may read columns of one table, and a column is dropped when the
// last of them is released.

/** Counts the shares in a table, and in each of its columns. */
class Ledger {
  readonly table: StoredTable;
  readonly #holders = new Map<string, number>();
  #shares = 0;
  // The engine refuses two changes to one table at once.
  #changes: Promise<unknown> = Promise.resolve();

  constructor(table: StoredTable) {
    this.table = table;
  }

  add(columns: readonly string[]): void {
    this.#shares++;
    for (const name of columns) this.#holders.set(name, (this.#holders.get(name) ?? 0) + 1);
  }

  remove(columns: readonly string[]): Promise<void> {
    for (const name of columns) this.#holders.set(name, (this.#holders.get(name) as number) - 1);
    const unread = columns.filter((name) => !this.#holders.get(name));
    const isLast = --this.#shares === 0;
    const change = this.#changes.then(() => (isLast ? this.table.drop() : this.table.dropColumns?.(unread)));
    this.#changes = change.catch(() => {});
    return change;
  }
}

/** One frame's hold on some columns of a stored table. */
export class Share {
  readonly #ledger: Ledger;
  /** For each of the frame's own names for a column, its name in the table. */
  readonly names: ReadonlyMap<string, string>;
  #dropped: Promise<void> | undefined;

  private constructor(ledger: Ledger, names: ReadonlyMap<string, string>) {
    this.#ledger = ledger;
    this.names = names;
    ledger.add([...names.values()]);
  }

  /** The first share in a new table, which has these columns. */
  static of(table: StoredTable, columns: readonly string[]): Share {
    return new Share(new Ledger(table), new Map(columns.map((name) => [name, name])));
  }

  get table(): StoredTable {
    return this.#ledger.table;
  }

  /** A share for another frame. Each pair is that frame's name for a column, and this one's. */
  lend(names: readonly (readonly [string, string])[]): Share {
    return new Share(this.#ledger, new Map(names.map(([theirs, ours]) => [theirs, this.names.get(ours) as string])));
  }

  drop(): Promise<void> {
    this.#dropped ??= this.#ledger.remove([...this.names.values()]);
    return this.#dropped;
  }
}
