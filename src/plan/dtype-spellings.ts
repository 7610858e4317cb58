// NumPy's and Arrow's names for dtypes, which pandas takes wherever it takes its own.

const NUMPY_NAMES = new Map(
  Object.entries({
    object: "O object_",
    bool: "? b1 bool_",
    int8: "b i1 byte",
    int16: "h i2 short",
    int32: "i i4 intc",
    int64: "l q i8 int_ intp long longlong",
    uint8: "B u1 ubyte",
    uint16: "H u2 ushort",
    uint32: "I u4 uintc",
    uint64: "L Q u8 uint uintp ulong ulonglong",
    float32: "f f4 single",
    float64: "d f8",
    str: "U str_ unicode",
    binary: "S bytes_",
  }).flatMap(([name, codes]) => codes.split(" ").map((code) => [code, name])),
);

// Arrow's dtypes hold gaps, so its integers and booleans become pandas' nullable ones. Its `float` has 32 bits.
const ARROW_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^int(\d+)$/, "Int$1"],
  [/^uint(\d+)$/, "UInt$1"],
  [/^bool(ean)?$/, "boolean"],
  [/^float(32)?$/, "float32"],
  [/^(double|float64)$/, "float64"],
  [/^(large_)?(str|string|utf8)$/, "str"],
  [/^(large_)?binary$/, "binary"],
  [/^date(32(\[day\])?|64(\[ms\])?)$/, "date"],
  [/^timestamp\[(\w+)\]$/, "datetime64[$1]"],
  [/^timestamp\[(\w+), *(?:tz=)?(.+)\]$/, "datetime64[$1, $2]"],
  [/^duration\[(\w+)\]$/, "timedelta64[$1]"],
  [/^decimal128(\(.+\))$/, "decimal$1"],
];

/** pandas' own name for a dtype that is spelt as NumPy or Arrow would. Any other name is only trimmed. */
export function standardSpelling(name: string): string {
  const text = name.trim();
  if (text === "string[python]") return "str";
  const arrow = /^(.+)\[pyarrow\]$/.exec(text)?.[1];
  if (arrow) {
    const rule = ARROW_NAMES.find(([pattern]) => pattern.test(arrow));
    return rule ? arrow.replace(...rule) : text;
  }
  // A NumPy code may start with a byte order.
  const code = text.replace(/^[<=|]/, "");
  const time = /^([Mm])8(\[.+\])?$/.exec(code);
  if (time) return `${time[1] === "M" ? "datetime64" : "timedelta64"}${time[2] ?? ""}`;
  return NUMPY_NAMES.get(code) ?? text;
}
