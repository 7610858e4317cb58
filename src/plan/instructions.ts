import { deflateSync, inflateSync } from "node:zlib";

// How the process that runs a function on an executor is told what to do.

/** Plain data that holds dtypes, as one word of a command. A category loses its list, which is part of a plan. */
export function packInstructions(instructions: object): string {
  const json = JSON.stringify(instructions, function (this: { readonly kind?: unknown }, key: string, value: unknown) {
    if (this.kind === "category" && key === "categories") return { kind: "literal", value: [] };
    return typeof value === "bigint" ? { bigint: String(value) } : value;
  });
  return deflateSync(json).toString("base64");
}

export function unpackInstructions(word: string): unknown {
  return JSON.parse(String(inflateSync(Buffer.from(word, "base64"))), (_, value) =>
    value?.bigint ? BigInt(value.bigint) : value,
  );
}
