import { isArrayLike } from "../../options/arguments.js";
import { joined, parens, raw, type SqlNode } from "../../sql/nodes.js";
import type { SqlPieces } from "../../sql/user-text.js";

/** A user's SQL with a node for each value. After IN, a list is its values, with or without the parentheses written out. */
export function piecesNode({ texts, values }: SqlPieces, valueNode: (value: unknown) => SqlNode): SqlNode {
  const nodes = values.map((value, i) => {
    const [follows, opened] = /\bin\s*(\(\s*)?$/i.exec(texts[i].slice(-200)) ?? [];
    const isList = Array.isArray(value) || value instanceof Set || (isArrayLike(value) && !(value instanceof Uint8Array));
    if (!follows || !isList) return valueNode(value);
    const items = Array.from(value as unknown[], (item) => valueNode(item));
    const list = items.length ? joined(items) : raw("select null where false");
    return opened ? list : parens(list);
  });
  return raw(texts, nodes);
}
