import { PintailError, quote } from "../../../errors.js";
import { BINARY, BOOL, DATE, DATETIME, type DType, FLOAT64, INT64, NULL, OBJECT, STR } from "../../../plan/dtype.js";
import { fragment, joined, raw, type SqlNode } from "../../../sql/nodes.js";
import type { ServerColumn } from "../server.js";

// A SQLite column can hold values of any kind, whatever its declared type. That type proposes a dtype, and the values decide.

/** The first match counts, as in SQLite's own rules. */
const DECLARED: readonly (readonly [RegExp, DType])[] = [
  [/INT/i, INT64],
  [/CHAR|CLOB|TEXT/i, STR],
  [/BLOB/i, BINARY],
  [/REAL|FLOA|DOUB/i, FLOAT64],
  [/^BOOL/i, BOOL],
  [/^(DATETIME|TIMESTAMP)/i, DATETIME],
  [/^DATE/i, DATE],
];

export const declaredType = (type: string): DType => DECLARED.find(([pattern]) => pattern.test(type))?.[1] ?? NULL;

export const sqliteColumn = (name: string, type: string): ServerColumn => ({ name, type, dtype: declaredType(type) });

/** The integers that a JavaScript number holds. */
export const SAFE = raw(`between ${Number.MIN_SAFE_INTEGER} and ${Number.MAX_SAFE_INTEGER}`);

/** The kinds of value, each of which is a bit in what `kindsIn` finds. */
const [BIT, SMALL, LARGE, REAL, DAY, MOMENT, TEXT, BLOB] = Array.from({ length: 8 }, (_, i) => 1 << i);
const [INTEGER, ANY_TEXT] = [BIT | SMALL | LARGE, DAY | MOMENT | TEXT];

/** The kinds that each dtype holds, narrowest first. */
const HOLDS: readonly (readonly [DType, number])[] = [
  [FLOAT64, 0],
  [INT64, INTEGER],
  [FLOAT64, BIT | SMALL | REAL],
  [STR, ANY_TEXT],
  [BINARY, BLOB],
  [OBJECT, INTEGER | REAL | ANY_TEXT],
  [BOOL, BIT],
  [DATE, DAY],
  [DATETIME, DAY | MOMENT],
];

/** Tells apart the text that `parse.ts` reads as a date or a time. */
function kindOfTime(value: SqlNode): SqlNode {
  const [digits, rest] = ["[0-9][0-9]", fragment`rtrim(substr(${value}, 17), 'Z')`];
  return fragment`case when ${value} is date(${value}, '+0 days') then ${raw(`${DAY}`)}
    when ${value} glob ${raw(`'${digits}${digits}-${digits}-${digits}[ T]${digits}:${digits}*'`)}
      and substr(${value}, 1, 10) is date(${value}, '+0 days') and ${rest} not glob '*[^0-9:.]*' and length(rtrim(${rest}, '0')) <= 10
    then ${raw(`${MOMENT}`)} else ${raw(`${TEXT}`)} end`;
}

/** An aggregate: the kinds of value in a column, as bits. */
export function kindsIn({ dtype }: ServerColumn, value: SqlNode): SqlNode {
  const bits = (...kinds: number[]): SqlNode[] => kinds.map((kind) => raw(String(kind)));
  const [bit, small, large, real, text, blob] = bits(BIT, SMALL, LARGE, REAL, TEXT, BLOB);
  const cases = [
    fragment`when 'integer' then iif(${value} in (0, 1), ${bit}, iif(${value} ${SAFE}, ${small}, ${large}))`,
    fragment`when 'text' then ${dtype === DATE || dtype === DATETIME ? kindOfTime(value) : text}`,
    fragment`when 'real' then ${real} when 'blob' then ${blob}`,
  ];
  return fragment`sum(distinct case typeof(${value}) ${joined(cases, " ")} end)`;
}

/** The column with its declared dtype if that holds these kinds of value, and otherwise with the narrowest that does. */
export function holding(column: ServerColumn, kinds: number): ServerColumn {
  const fitting = HOLDS.filter(([, held]) => !(kinds & ~held)).map(([dtype]) => dtype);
  if (fitting.includes(column.dtype)) return column;
  if (fitting.length) return { ...column, dtype: column.dtype === DATE && fitting.includes(DATETIME) ? DATETIME : fitting[0] };
  const problem = `Column ${quote(column.name)} has bytes among values of other kinds, and no dtype holds both`;
  throw new PintailError("WRONG_DTYPE", `${problem}. Cast it in readSql.`);
}

function typeFor(dtype: DType): string | undefined {
  // No number of SQLite's holds these exactly.
  if (dtype.kind === "decimal" || (dtype.kind === "int" && dtype.bits === 64 && !dtype.signed)) return "text";
  const types: Partial<Record<DType["kind"], string>> = {
    int: "integer",
    timedelta: "integer",
    float: "real",
    bool: "boolean",
    str: "text",
    object: "text",
    period: "text",
    binary: "blob",
    date: "date",
    datetime: "timestamp",
  };
  return types[dtype.kind];
}

export function newSqliteColumn(name: string, dtype: DType): ServerColumn | null {
  const type = typeFor(dtype);
  return type ? sqliteColumn(name, type) : null;
}
