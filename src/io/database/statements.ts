import { PintailError, quote } from "../../errors.js";
import { fragment, joined, raw, type SqlNode } from "../../sql/nodes.js";
import type { Server, ServerCell, ServerColumn } from "./server.js";

// Parts of statements that the servers have in common.

export const tableIn = (spell: Server["name"], path: readonly string[]): SqlNode => joined(path.map(spell), ".");

export const columnList = (spell: Server["name"], columns: readonly ServerColumn[]): SqlNode =>
  joined(columns.map(({ name }) => spell(name)));

/** The inside of a CREATE TABLE. The types are pintail's own text. */
export const definitions = (spell: Server["name"], columns: readonly ServerColumn[]): SqlNode =>
  joined(columns.map(({ name, type }) => fragment`${spell(name)} ${raw(type)}`));

/** The cells row after row, in runs of at most so many rows, and of about so many bytes. */
export async function* runsOfRows(
  batches: AsyncIterable<readonly (readonly ServerCell[])[]>,
  mostRows: number,
  mostBytes: number,
): AsyncGenerator<ServerCell[]> {
  let [run, rows, bytes] = [[] as ServerCell[], 0, 0];
  for await (const columns of batches) {
    for (let row = 0; row < columns[0].length; row++) {
      for (const cells of columns) {
        run.push(cells[row]);
        bytes += 8 + (cells[row]?.length ?? 0);
      }
      if (++rows < mostRows && bytes < mostBytes) continue;
      yield run;
      [run, rows, bytes] = [[], 0, 0];
    }
  }
  if (rows) yield run;
}

/** Replacing such a table would break the other's foreign key, or delete its rows. */
export function referenced(path: readonly string[], by: unknown): PintailError {
  const problem = `The table ${quote(path.join("."))} cannot be replaced, since a foreign key of ${quote(by)} refers to it`;
  return new PintailError("UNSUPPORTED", `${problem}. Append to it, or choose another name.`);
}
