import duckdb from "@duckdb/node-bindings";
import { allowGroupSlots } from "../../sql/duckdb/group-slots.js";

// A connection keeps its setting, which is therefore sent only when a statement needs another.
const allowed = new WeakMap<duckdb.Connection, number | undefined>();
const locked = new WeakSet<duckdb.Connection>();

/** Sets the size of the arrays that the connection's next statement may group in; see `optimize/group-slots.ts`. */
export async function useGroupSlots(connection: duckdb.Connection, slots: number | undefined): Promise<void> {
  if (allowed.get(connection) === slots || locked.has(connection)) return;
  try {
    await duckdb.query(connection, allowGroupSlots(slots).text);
    allowed.set(connection, slots);
  } catch (error) {
    if (!/configuration has been locked/.test((error as Error).message)) throw error;
    locked.add(connection);
  }
}
