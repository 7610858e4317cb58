import fc from "fast-check";
import * as pt from "pintail";

// Random frames. Values are made in the form that `EXACT` collects, so that they are their own expected result.

export const EXACT = { int64: "bigint", decimal: "string" } as const;

export interface Kind {
  readonly dtype: string;
  readonly value: fc.Arbitrary<unknown>;
}

export interface Column {
  readonly name: string;
  readonly dtype: string;
  readonly values: readonly unknown[];
}

const AWKWARD = [
  "",
  " ",
  "NA",
  "null",
  "007",
  "1e5",
  "true",
  "~i1",
  "=1+1",
  "a,b",
  'a"b',
  "a\nb",
  "\r",
  "a\0b",
  "_x0041_",
  "\ufeff",
  "\\",
  "\t ",
];
export const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.string({ unit: "binary", maxLength: 6 }),
  fc.string({ maxLength: 20 }),
);
const fieldName = fc.oneof(
  fc.constantFrom("id", "ID", "Id_2", "a b", "é", "É", "key", "x.y", '"', "__proto__"),
  fc.string({ minLength: 1, maxLength: 3 }),
);
const label = fc.oneof(fieldName, fc.constantFrom("", "rowid", "file_row_number", "index", "select", "0", "a\nb", "😀"));

const DAY = 86_400_000;
const time = fc.date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });
// Before 1920, many zones had offsets with seconds in them, which ISO 8601 cannot spell.
const modernTime = fc.date({ min: new Date("1920-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
const gappy = (value: fc.Arbitrary<unknown>) => fc.option(value, { freq: 4 });

function integers(bits: number, signed: boolean): Kind {
  const [min, max] = signed ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n] : [0n, 2n ** BigInt(bits) - 1n];
  return { dtype: `${signed ? "" : "u"}int${bits}`, value: fc.bigInt({ min, max }).map((n) => (bits === 64 ? n : Number(n))) };
}

function decimals([precision, places]: [number, number]): Kind {
  const [scale, max] = [Math.min(places, precision), 10n ** BigInt(precision) - 1n];
  const spell = (unscaled: bigint) => {
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
    return `${unscaled < 0n ? "-" : ""}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
  };
  return { dtype: `decimal(${precision},${scale})`, value: fc.bigInt({ min: -max, max }).map(spell) };
}

const fraction = fc.double({ noNaN: true }).filter((x) => !Number.isSafeInteger(x));

const scalar: fc.Arbitrary<Kind> = fc.oneof(
  { weight: 2, arbitrary: fc.constantFrom(...[8, 16, 32, 64].flatMap((bits) => [integers(bits, true), integers(bits, false)])) },
  { weight: 2, arbitrary: fc.tuple(fc.integer({ min: 1, max: 38 }), fc.oneof(fc.constant(0), fc.nat(38))).map(decimals) },
  {
    weight: 12,
    arbitrary: fc.constantFrom<Kind>(
      { dtype: "float32", value: fc.float({ noNaN: true }) },
      { dtype: "float64", value: fc.double({ noNaN: true }) },
      { dtype: "bool", value: fc.boolean() },
      { dtype: "str", value: text },
      { dtype: "binary", value: fc.uint8Array({ maxLength: 20 }) },
      { dtype: "date", value: time.map((at) => new Date(Math.floor(at.getTime() / DAY) * DAY)) },
      { dtype: "datetime64", value: time },
      { dtype: "datetime64[Europe/Berlin]", value: modernTime },
      { dtype: "datetime64[UTC-03:30]", value: modernTime },
      { dtype: "timedelta64", value: fc.integer() },
      { dtype: "object", value: fc.oneof(text, fc.integer(), fraction, fc.boolean(), time, fc.constant([1, "a", { b: null }])) },
    ),
  },
);

const list = ({ dtype, value }: Kind): Kind => ({ dtype: `list<${dtype}>`, value: fc.array(gappy(value), { maxLength: 3 }) });

function struct(fields: [string, Kind][]): Kind {
  const spelt = fields.map(([name, { dtype }]) => `${/^\w+$/.test(name) ? name : JSON.stringify(name)}: ${dtype}`);
  const values = fc.tuple(...fields.map(([, { value }]) => gappy(value)));
  return {
    dtype: `struct<${spelt.join(", ")}>`,
    value: values.map((row) => Object.fromEntries(fields.map(([name], i) => [name, row[i]]))),
  };
}

function nested(depth: number): fc.Arbitrary<Kind> {
  if (!depth) return scalar;
  const fields = fc.uniqueArray(fc.tuple(fieldName, nested(depth - 1)), {
    minLength: 1,
    maxLength: 3,
    selector: ([name]) => name,
  });
  return fc.oneof(
    { weight: 4, arbitrary: scalar },
    { weight: 1, arbitrary: nested(depth - 1).map(list) },
    { weight: 1, arbitrary: fields.map(struct) },
  );
}

export const kind: fc.Arbitrary<Kind> = fc.oneof(
  { weight: 15, arbitrary: nested(3) },
  { weight: 1, arbitrary: fc.constantFrom(text, time, fc.boolean(), fraction).map((value) => ({ dtype: "category", value })) },
);

/** Columns of one length, of any dtypes. */
export function columns(most = 8): fc.Arbitrary<Column[]> {
  const heads = fc.uniqueArray(fc.tuple(label, kind), { minLength: 1, maxLength: most, selector: ([name]) => name });
  return fc
    .tuple(heads, fc.nat(8))
    .chain(([all, length]) =>
      fc.tuple(
        ...all.map(([name, { dtype, value }]) =>
          fc.array(gappy(value), { minLength: length, maxLength: length }).map((values) => ({ name, dtype, values })),
        ),
      ),
    );
}

export function frameOf(all: readonly Column[]) {
  return new pt.DataFrame(new Map(all.map(({ name, values }) => [name, values])), {
    dtypes: new Map(all.map(({ name, dtype }) => [name, dtype])),
  });
}

/** A frame's columns, in the form in which they are made. */
export async function columnsIn(frame): Promise<Column[]> {
  const local = await frame.collect(EXACT);
  return local.columns.map((name) => ({ name, dtype: local.dtypes[name], values: [...local.col(name)] }));
}
