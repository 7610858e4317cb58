// Writes Thrift's compact protocol, from structures as `parseThrift` gives them. Those no longer say how wide an integer was, so a
// number is written as 32 bits and a bigint as 64.

const TYPE = { true: 1, false: 2, byte: 3, i32: 5, i64: 6, binary: 8, list: 9, struct: 12 } as const;

/** An integer that is to be written as 8 bits. */
export class ThriftByte {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

function typeOf(value: unknown): number {
  if (typeof value === "boolean") return value ? TYPE.true : TYPE.false;
  if (typeof value === "number") return TYPE.i32;
  if (typeof value === "bigint") return TYPE.i64;
  if (value instanceof ThriftByte) return TYPE.byte;
  return value instanceof Uint8Array ? TYPE.binary : Array.isArray(value) ? TYPE.list : TYPE.struct;
}

function writeVarint(bytes: number[], value: bigint): void {
  let rest = value;
  for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  bytes.push(Number(rest));
}

const zigzag = (value: bigint): bigint => (value << 1n) ^ (value >> 63n);

function writeValue(bytes: number[], value: unknown): void {
  if (typeof value === "number" || typeof value === "bigint") writeVarint(bytes, zigzag(BigInt(value)));
  else if (value instanceof ThriftByte) bytes.push(value.value & 255);
  else if (value instanceof Uint8Array) {
    writeVarint(bytes, BigInt(value.length));
    for (const byte of value) bytes.push(byte);
  } else if (Array.isArray(value)) {
    bytes.push((Math.min(value.length, 15) << 4) | typeOf(value[0]));
    if (value.length >= 15) writeVarint(bytes, BigInt(value.length));
    for (const item of value) writeValue(bytes, item);
  } else if (typeof value === "object") {
    for (const [name, field] of Object.entries(value as object)) {
      if (field === undefined) continue;
      // A boolean field is all in its type.
      bytes.push(typeOf(field));
      writeValue(bytes, Number(name.slice("field_".length)));
      writeValue(bytes, field);
    }
    bytes.push(0);
  }
}

export function thriftBytes(structure: object): Buffer {
  const bytes: number[] = [];
  writeValue(bytes, structure);
  return Buffer.from(bytes);
}
