import { invalidArgument, quote } from "../../errors.js";
import { asList, string } from "../../options/arguments.js";
import { type DType, dtypeName, isNumber } from "../../plan/dtype.js";
import { standardSpelling } from "../../plan/dtype-spellings.js";
import { parseDType } from "../../plan/parse-dtype.js";
import type { Table } from "../../plan/table.js";

type Test = (dtype: DType) => boolean;

const ofKind =
  (kind: DType["kind"]): Test =>
  (dtype) =>
    dtype.kind === kind;

const FAMILIES = new Map<string, Test>([
  // NumPy counts timedeltas among the signed integers.
  ["number", (dtype) => isNumber(dtype) || dtype.kind === "timedelta"],
  ["integer", (dtype) => dtype.kind === "int" || dtype.kind === "timedelta"],
  ["signedinteger", (dtype) => (dtype.kind === "int" && dtype.signed) || dtype.kind === "timedelta"],
  ["unsignedinteger", (dtype) => dtype.kind === "int" && !dtype.signed],
  ["int", (dtype) => dtype.kind === "int" && dtype.signed && dtype.bits >= 32],
  ["float", ofKind("float")],
  ["floating", ofKind("float")],
  ["inexact", ofKind("float")],
  ["decimal", ofKind("decimal")],
  ["category", ofKind("category")],
  ["period", ofKind("period")],
  ["list", ofKind("list")],
  ["struct", ofKind("struct")],
  ["datetimetz", (dtype) => dtype.kind === "datetime" && dtype.zone !== null],
  ["datetime64tz", (dtype) => dtype.kind === "datetime" && dtype.zone !== null],
  // What pandas holds as objects, and text, which it still selects under this name.
  ["object", ({ kind }) => ["object", "str", "list", "struct", "binary"].includes(kind)],
]);

function testFor(name: string): Test {
  const exact = FAMILIES.has(name) ? null : dtypeName(parseDType(name));
  return FAMILIES.get(name) ?? ((dtype) => dtypeName(dtype) === exact);
}

export function selectDtypes(table: Table, include: unknown, exclude: unknown): Table {
  const [wanted, unwanted] = [include, exclude].map((names) =>
    asList(names ?? [])
      .map((name) => string("A dtype", name))
      .map((name) => standardSpelling(name)),
  );
  if (!wanted.length && !unwanted.length) throw invalidArgument("selectDtypes needs include or exclude.");
  const both = wanted.find((name) => unwanted.includes(name));
  if (both) throw invalidArgument(`${quote(both)} is in both include and exclude.`);
  const [includes, excludes] = [wanted.map(testFor), unwanted.map(testFor)];
  const keeps: Test = (dtype) =>
    (!includes.length || includes.some((test) => test(dtype))) && !excludes.some((test) => test(dtype));
  return { ...table, columns: table.columns.filter(({ expr }) => keeps(expr.dtype)) };
}
