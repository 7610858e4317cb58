import * as pt from "pintail";
import { shown } from "../parity/compare.js";
import type { Claim, Fields } from "./claims.js";

// Holds a value against what the compiler claimed of it.

/** A frame, Series or Index with its values fetched. */
class Fetched {
  constructor(
    readonly kind: string,
    readonly columns: [string | null, unknown[]][],
    readonly names: (string | null)[],
    readonly labels: unknown[],
  ) {}
}

export async function fetched(value) {
  if (value instanceof pt.Scalar) return value.item();
  if (value instanceof pt.Index) return new Fetched("Index", [], value.names, await value.toList());
  if (value instanceof pt.Series)
    return new Fetched("Series", [[value.name, await value.toList()]], value.index.names, await value.index.toList());
  if (!(value instanceof pt.DataFrame)) return Array.isArray(value) ? Promise.all(value.map(fetched)) : value;
  const { columns, data, index } = await value.toDict("split");
  return new Fetched(
    "DataFrame",
    columns.map((label, i) => [label, data.map((row) => row[i])]),
    value.index.names,
    index,
  );
}

type Untruth = string | undefined;

function first<T>(items: Iterable<T>, find: (item: T) => Untruth): Untruth {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
}

const inAll = (values: unknown[], claim: Claim) => first(values, (value) => untruth(value, claim));

function inFields(noun: string, entries: [string, unknown[]][], { named, others }: Fields): Untruth {
  const absent = [...named].find(([name, { optional }]) => !optional && !entries.some(([label]) => label === name));
  if (absent) return `there is no ${noun} "${absent[0]}"`;
  return first(entries, ([label, values]) => {
    const claim = named.get(label)?.claim ?? others;
    const found = claim ? inAll(values, claim) : "it is not in the type";
    return found && `${noun} "${label}": ${found}`;
  });
}

/** A type with no levels says nothing of the index. Any other has them all, and an unnamed one as pandas would call its column. */
function inLevels({ names, labels }: Fetched, levels: Fields): Untruth {
  if (!levels.named.size) return undefined;
  const valuesAt = (i: number) => (names.length === 1 ? labels : labels.map((label) => (label as unknown[])[i]));
  return inFields(
    "level",
    names.map((name, i) => [name ?? `level_${i}`, valuesAt(i)]),
    levels,
  );
}

function inFetched(value: Fetched, claim: Claim): Untruth {
  if (claim.kind !== value.kind) return `it is a ${value.kind}`;
  if (claim.kind === "DataFrame") return inFields("column", value.columns as never, claim.row) ?? inLevels(value, claim.levels);
  if (claim.kind !== "Series") return inAll(value.labels, (claim as { item: Claim }).item);
  const [[name, values]] = value.columns;
  const misnamed = claim.name.kind !== "string" && (name === null || untruth(name, claim.name));
  return misnamed ? `its name is ${shown(name)}` : (inAll(values, claim.item) ?? inLevels(value, claim.levels));
}

function holds(value: unknown, claim: Claim): boolean {
  switch (claim.kind) {
    case "null":
      return value === null || value === undefined;
    case "literal":
      return value === claim.value;
    case "number":
      // The type of an integer leaves out that one of 2^53 or more is a bigint.
      return typeof value === "number" || typeof value === "bigint";
    case "Date":
    case "Uint8Array":
      return value instanceof globalThis[claim.kind];
    case "array":
      return Array.isArray(value) && !inAll(value, claim.item);
    case "object":
      return (
        typeof value === "object" &&
        !inFields(
          "key",
          Object.entries(value ?? {}).map(([key, part]) => [key, [part]]),
          claim.fields,
        )
      );
    default:
      return typeof value === claim.kind;
  }
}

/** What is untrue of a value from `fetched`. A gap fits any type, unless TYPES_GAPS is set: 0/0 and alignment make them anywhere. */
export function untruth(value: unknown, claim: Claim): Untruth {
  if (claim.kind === "anything" || (value === null && !process.env.TYPES_GAPS)) return undefined;
  if (claim.kind === "intersection") return first(claim.parts, (part) => untruth(value, part));
  if (claim.kind === "union") {
    const found = claim.parts.map((part) => untruth(value, part));
    if (found.includes(undefined)) return undefined;
    return value instanceof Fetched ? found.join(", and ") || "it exists" : `${shown(value)} is not ${claim.text}`;
  }
  if (value instanceof Fetched) return inFetched(value, claim);
  if (claim.kind === "tuple" && Array.isArray(value) && value.length === claim.parts.length)
    return first(claim.parts.entries(), ([i, part]) => untruth(value[i], part));
  return holds(value, claim) ? undefined : `${shown(value)} is not ${claim.text}`;
}
