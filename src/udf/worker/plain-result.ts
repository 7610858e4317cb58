import type { WorkerFrame } from "./local-frame.js";

interface ArrowTable {
  readonly schema?: { readonly fields: readonly { readonly name: string }[] };
  getChildAt(position: number): Iterable<unknown>;
}

/** Tests by shape, because the user's module has its own copies of pintail's and Arrow's classes. */
const hasMethod = <T>(value: unknown, name: keyof T): value is T => typeof (value as T | null | undefined)?.[name] === "function";

/** A frame or an Arrow table as a map of columns, or for a lazy frame a promise of one. Any other result stays as it is. */
export function plainResult(result: unknown): unknown {
  if (hasMethod<{ collect(): Promise<unknown> }>(result, "collect")) return Promise.resolve(result.collect()).then(plainResult);
  if (hasMethod<WorkerFrame>(result, "toRecords")) return new Map(result.columns.map((label) => [label, result.col(label)]));
  if (hasMethod<ArrowTable>(result, "getChildAt") && result.schema)
    return new Map(result.schema.fields.map(({ name }, i) => [name, [...result.getChildAt(i)]]));
  return result;
}
