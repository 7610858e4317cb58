import { deflateRawSync, inflateRawSync } from "node:zlib";
import { PintailError } from "../../errors.js";
import { cast, check, compare, int, or } from "../../plan/build.js";
import { type DType, sameType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { convert } from "../../verbs/convert.js";
import { ownMetadata, readMetadata, type Stored, type StoredColumn } from "../interchange/metadata.js";
import { restoredExpr } from "../interchange/restore.js";
import type { Server, ServerColumn } from "./server.js";

// A server has no index, and no type for some dtypes. A table that `toTable` creates then has pintail's metadata as its comment.
// No server takes a comment as a parameter, and MySQL's are short, so this note is compressed and written in base64.

const NOTE = /pintail:([\w+/=]+)/;
const MOST_BYTES = 2 ** 27;

/** The note for a new table; null if its columns say it all. `columns` are the same as `stored`, as the server holds them. */
export function noteFor(
  server: Server,
  stored: readonly StoredColumn[],
  columns: readonly ServerColumn[],
  index: readonly string[],
): string | null {
  const noted = stored.filter(({ field, dtype }, i) => index.includes(field) || !sameType(dtype, columns[i].dtype));
  if (!noted.length) return null;
  const note = `pintail:${deflateRawSync(ownMetadata(noted, index)).toString("base64")}`;
  if (note.length <= server.longestNote) return note;
  const problem = `The frame's dtypes do not fit in the comment of a ${server.title} table`;
  throw new PintailError("LIMIT_EXCEEDED", `${problem}. Convert its largest categories with astype("str").`);
}

/** The metadata in a comment, if it has any. */
export function noteIn(comment: string): string | null {
  const note = NOTE.exec(comment)?.[1];
  try {
    return note ? inflateRawSync(Buffer.from(note, "base64"), { maxOutputLength: MOST_BYTES }).toString() : null;
  } catch {
    // The columns can be read without it.
    return null;
  }
}

/** What a table's comment says. The dtype of a column whose type has changed since is left out. */
export function storedIn(server: Server, comment: string, columns: readonly ServerColumn[]): Stored {
  const stored = readMetadata(null, noteIn(comment));
  const dtypes = new Map<string, DType>();
  for (const { name, dtype } of columns) {
    const written = stored.dtypes.get(name);
    const created = written && server.columnFor(name, valueType(written));
    if (created && sameType(created.dtype, dtype)) dtypes.set(name, written);
  }
  return { ...stored, dtypes };
}

/** A column's values in the dtype that they were written from; for a category, that of its values. */
export function asWritten(values: Expr, name: string, written: DType | undefined): Expr {
  if (!written) return values;
  const wanted = valueType(written);
  const restored = restoredExpr(values, wanted);
  if (sameType(restored.dtype, wanted) || wanted.kind === "datetime") return restored;
  if (wanted.kind === "list") return convert(restored, wanted);
  if (wanted.kind !== "bool") return cast(restored, wanted, { fallible: true });
  const isOther = or(compare("lt", values, int(0)), compare("gt", values, int(1)));
  const problem = ` is in column "${name}", which toTable wrote as bool.`;
  return check(compare("ne", values, int(0)), isOther, "INVALID_VALUE", values, problem);
}
