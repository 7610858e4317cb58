import { extensionType, TYPE, zoneFromArrow } from "../../engine/arrow/types.js";
import { type DType, listOf, NULL, TIMEDELTA } from "../../plan/dtype.js";
import { MOST_NESTING } from "../../plan/nesting.js";
import { FlatTable } from "../arrow/flat-table.js";
import type { ColumnHint } from "../interchange/metadata.js";

// Arrow's writers put their schema in a Parquet footer, and only it has zones, durations and dictionaries.
// Most files have one, so its few fields are read here: loading apache-arrow would cost more than the whole call.
// Positions of fields are those in Arrow's Schema.fbs and Message.fbs.

const MILLISECOND = 1;

/** For each leaf of a field, its unit if it is a duration. */
function unitsOf(field: FlatTable): (number | null)[] {
  const children = field.tables(5);
  if (children.length) return children.flatMap(unitsOf);
  return [field.small(2) === TYPE.duration ? (field.table(3)?.small(0) ?? MILLISECOND) : null];
}

function hintedType(field: FlatTable, depth: number): DType {
  if (depth > MOST_NESTING) throw new RangeError("The schema is too deep.");
  switch (field.small(2)) {
    case TYPE.timestamp:
      return { kind: "datetime", zone: zoneFromArrow(field.table(3)?.text(1)) };
    case TYPE.int:
      return extensionType(new Map(field.tables(6).map((pair) => [pair.text(0) ?? "", pair.text(1) ?? ""]))) ?? NULL;
    case TYPE.duration:
      return TIMEDELTA;
    case TYPE.list:
    case TYPE.largeList:
    case TYPE.fixedSizeList:
    case TYPE.map:
      return listOf(hintedType(field.tables(5)[0], depth + 1));
    case TYPE.struct:
      return { kind: "struct", fields: field.tables(5).map((child) => ({ name: "", dtype: hintedType(child, depth + 1) })) };
    default:
      return NULL;
  }
}

/** What the value of the key `ARROW:schema` says of each column. Nothing, if it cannot be read. */
export function arrowHints(base64: string | undefined): Map<string, ColumnHint> {
  if (!base64) return new Map();
  try {
    const bytes = Buffer.from(base64, "base64");
    // The message follows its length, and since Arrow 0.15 a marker before that.
    const message = new FlatTable(bytes, bytes.readInt32LE(0) === -1 ? 8 : 4);
    const hintOf = (field: FlatTable): ColumnHint => ({
      dtype: hintedType(field, 0),
      units: unitsOf(field),
      category: field.table(4) && { ordered: field.table(4)?.small(2) === 1 },
    });
    return new Map(
      message
        .table(2)
        ?.tables(1)
        .map((field) => [field.text(0) ?? "", hintOf(field)]),
    );
  } catch {
    return new Map();
  }
}
