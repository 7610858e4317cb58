import type * as arrow from "apache-arrow";
import { PintailError, quote } from "../../errors.js";
import { BINARY, BOOL, DATE, type DType, FLOAT32, FLOAT64, INT64, listOf, STR, sameType, TIMEDELTA } from "../../plan/dtype.js";
import { MOST_NESTING, nestedTooDeep } from "../../plan/nesting.js";
import { checkZone } from "../../plan/parse-dtype.js";
import { storedPeriodType } from "../../plan/period.js";
import { loadArrow } from "./load.js";
import { NANOSECOND } from "./time-units.js";

/** Arrow's numbers for its types. Reading goes by these, so that it takes data from any copy of the library. */
export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  list: 12,
  struct: 13,
  fixedSizeBinary: 15,
  fixedSizeList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  binaryView: 23,
  utf8View: 24,
} as const;

const DOUBLE = 2;
const MOST_DIGITS = 38;

/** Arrow's name for a zone as a dtype has it. Python's own kinds of zone have no name here, and become UTC. */
export function zoneFromArrow(timezone: string | null | undefined): string | null {
  if (!timezone) return null;
  if (/^(utc|z|etc\/utc|[+-]00:?00)$/i.test(timezone)) return "UTC";
  try {
    return checkZone(timezone.replace(/^([+-]\d\d):?(\d\d)$/, "UTC$1:$2").replace(/^dateutil\/(.*zoneinfo\/)?/, ""));
  } catch {
    process.emitWarning(`The time zone ${quote(timezone)} is not known, so its times are given in UTC.`, "PintailWarning");
    return "UTC";
  }
}

export function zoneToArrow(zone: string | null): string | null {
  return zone?.replace(/^UTC(?=[+-])/, "") ?? null;
}

/** apache-arrow reads an empty name from bytes as null. */
export const fieldName = ({ name }: arrow.Field): string => name ?? "";

/**
 * The dtype for an Arrow type. A dictionary gives that of its values, a map a list of entries, a time of day text.
 * Arrow's null type gives `untyped`.
 */
export function dtypeOfArrow(type: arrow.DataType, untyped = FLOAT64, depth = 0): DType {
  if (depth > MOST_NESTING) throw nestedTooDeep("The Arrow type");
  const below = (child: arrow.Field): DType => dtypeOfField(child, untyped, depth + 1);
  switch (type.typeId as number) {
    case TYPE.dictionary:
      return dtypeOfArrow((type as arrow.Dictionary).dictionary, FLOAT64, depth);
    case TYPE.null:
      return untyped;
    case TYPE.int:
      if (![8, 16, 32, 64].includes((type as arrow.Int).bitWidth)) break;
      return { kind: "int", bits: (type as arrow.Int).bitWidth, signed: (type as arrow.Int).isSigned };
    case TYPE.float:
      return (type as arrow.Float).precision === DOUBLE ? FLOAT64 : FLOAT32;
    case TYPE.bool:
      return BOOL;
    case TYPE.utf8:
    case TYPE.largeUtf8:
    case TYPE.utf8View:
    case TYPE.time:
      return STR;
    case TYPE.binary:
    case TYPE.largeBinary:
    case TYPE.binaryView:
    case TYPE.fixedSizeBinary:
      return BINARY;
    case TYPE.date:
      return DATE;
    case TYPE.duration:
      return TIMEDELTA;
    case TYPE.timestamp: {
      const { timezone, unit } = type as arrow.Timestamp;
      return { kind: "datetime", zone: zoneFromArrow(timezone), ...(unit === NANOSECOND && { nanos: true }) };
    }
    case TYPE.decimal: {
      const { precision, scale } = type as arrow.Decimal;
      if (precision < 1 || precision > MOST_DIGITS || scale < 0 || scale > precision) break;
      return { kind: "decimal", precision, scale };
    }
    case TYPE.list:
    case TYPE.largeList:
    case TYPE.fixedSizeList:
    case TYPE.map:
      return listOf(below(type.children[0]));
    case TYPE.struct:
      if (!type.children.length || new Set(type.children.map(fieldName)).size < type.children.length) break;
      return {
        kind: "struct",
        fields: type.children.map((child) => ({ name: fieldName(child), dtype: below(child) })),
      };
  }
  throw new PintailError("WRONG_DTYPE", `No dtype holds the Arrow type ${type}. Cast the column or leave it out.`);
}

/** `dtypeOfArrow` for a field, whose metadata may say that its integers are periods. */
export function dtypeOfField({ type, metadata }: arrow.Field, untyped = FLOAT64, depth = 0): DType {
  const own = dtypeOfArrow(type, untyped, depth);
  return (sameType(own, INT64) && extensionType(metadata)) || own;
}

export interface ArrowOptions {
  /** Gives each dtype as engines hold it: timedeltas as integers, times without their zone, categories as their values. */
  readonly held?: boolean;
}

function codeType(count: number): arrow.Int8 | arrow.Int16 | arrow.Int32 {
  const { Int8, Int16, Int32 } = loadArrow();
  return count < 2 ** 7 ? new Int8() : count < 2 ** 15 ? new Int16() : new Int32();
}

const EXTENSION = { name: "ARROW:extension:name", metadata: "ARROW:extension:metadata", period: "pandas.period" };

/** The dtype that a field's metadata names, if that is pandas' extension type for periods. */
export function extensionType(metadata: ReadonlyMap<string, string> | undefined): DType | undefined {
  if (metadata?.get(EXTENSION.name) !== EXTENSION.period) return undefined;
  return storedPeriodType(/"freq": *"([^"]*)"/.exec(metadata.get(EXTENSION.metadata) ?? "")?.[1] ?? "");
}

/** The Arrow field for a dtype. Periods are marked as pandas marks them. */
export function arrowFieldOf(name: string, dtype: DType, options: ArrowOptions = {}): arrow.Field {
  const metadata = new Map<string, string>();
  if (dtype.kind === "period" && !options.held)
    metadata.set(EXTENSION.name, EXTENSION.period).set(EXTENSION.metadata, JSON.stringify({ freq: dtype.freq }));
  return new (loadArrow().Field)(name, arrowTypeOf(dtype, options), true, metadata);
}

/** The Arrow type for a dtype. A category is a dictionary if its categories are known. */
export function arrowTypeOf(dtype: DType, options: ArrowOptions = {}): arrow.DataType {
  const library = loadArrow();
  const field = (name: string, child: DType): arrow.Field => arrowFieldOf(name, child, options);
  switch (dtype.kind) {
    case "int":
      return new library[`${dtype.signed ? "Int" : "Uint"}${dtype.bits}`]();
    case "float":
      return new library[`Float${dtype.bits}`]();
    case "null":
      return new library.Float64();
    case "decimal":
      return new library.Decimal(dtype.scale, dtype.precision, 128);
    case "bool":
      return new library.Bool();
    case "str":
    case "object":
      return new library.Utf8();
    case "binary":
      return new library.Binary();
    case "date":
      return new library.DateDay();
    case "datetime":
      return new library[dtype.nanos ? "TimestampNanosecond" : "TimestampMicrosecond"](
        options.held ? null : zoneToArrow(dtype.zone),
      );
    case "timedelta":
      return options.held ? new library.Int64() : new library.DurationMicrosecond();
    case "period":
      return new library.Int64();
    case "list":
      return new library.List(field("item", dtype.item));
    case "struct":
      return new library.Struct(dtype.fields.map((child) => field(child.name, child.dtype)));
    case "category": {
      const values = arrowTypeOf(dtype.value, options);
      if (options.held || dtype.categories.kind !== "literal") return values;
      return new library.Dictionary(values, codeType((dtype.categories.value as unknown[]).length), null, dtype.ordered);
    }
  }
}
