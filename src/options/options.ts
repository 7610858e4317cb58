import { AsyncLocalStorage } from "node:async_hooks";
import { invalidArgument, nearest, PintailError, quote } from "../errors.js";
import { DEFINITIONS, type OptionName, type OptionValues } from "./definitions.js";

/** The values of one `optionContext`, or the global ones. */
interface Layer {
  readonly values: Map<OptionName, unknown>;
  readonly outer: Layer | null;
}

const NAMES = Object.keys(DEFINITIONS) as OptionName[];
const global: Layer = { values: new Map(NAMES.map((name) => [name, DEFINITIONS[name].initial])), outer: null };
const contexts = new AsyncLocalStorage<Layer>();

/** The option that a name in any case stands for. */
type Canonical<N extends string> = Lowercase<N> extends OptionName ? Lowercase<N> : never;

/** An option's name, in any case. */
type Spelling<N extends string> = string extends N ? N : Lowercase<N> extends OptionName ? N : OptionName;

type ValueOf<N extends string> = string extends N ? OptionValues[OptionName] : OptionValues[Canonical<N>];

const folded = (name: string): string => name.toLowerCase().replaceAll("_", "");
const BY_SPELLING = new Map(NAMES.map((name) => [folded(name), name]));

function canonical(name: unknown): OptionName {
  if (Object.hasOwn(DEFINITIONS, name as string)) return name as OptionName;
  const found = typeof name === "string" && BY_SPELLING.get(folded(name));
  if (!found)
    throw new PintailError("UNKNOWN_OPTION", `There is no option ${quote(name)}. Did you mean ${nearest(String(name), NAMES)}?`);
  return found;
}

function checked(name: OptionName, value: unknown): unknown {
  const { accepts, expects } = DEFINITIONS[name];
  if (!accepts(value)) throw invalidArgument(`The option ${name} must be ${expects}, not ${quote(value)}.`);
  return value;
}

/** The innermost layer that sets the option. */
function layerOf(name: OptionName): Layer {
  let layer = contexts.getStore() ?? global;
  while (!layer.values.has(name)) layer = layer.outer as Layer;
  return layer;
}

/**
 * The value of an option.
 *
 * @example
 * pt.getOption("display.max_rows"); // 1000
 */
export function getOption<N extends string>(name: Spelling<N> | (N & OptionName)): ValueOf<N> {
  const known = canonical(name);
  return layerOf(known).values.get(known) as ValueOf<N>;
}

/**
 * Sets an option: for the process, or until the end of the `optionContext` that names it.
 *
 * @example
 * pt.setOption("display.max_rows", 20);
 * pt.resetOption("display.max_rows");
 */
export function setOption<N extends string>(name: Spelling<N> | (N & OptionName), value: NoInfer<ValueOf<N>>): void {
  const known = canonical(name);
  layerOf(known).values.set(known, checked(known, value));
}

/**
 * Gives options their default values again.
 *
 * @example
 * pt.resetOption("display.max_rows", "compute.max_rows");
 */
export function resetOption(...names: string[]): void {
  for (const name of names.map(canonical)) layerOf(name).values.set(name, DEFINITIONS[name].initial);
}

/**
 * What an option does, with its default and present values. With no name, all options.
 *
 * @example
 * console.log(pt.describeOption("compute.isin_limit"));
 */
export function describeOption(name?: string): string {
  const describe = (known: OptionName): string => {
    const { doc, expects, initial } = DEFINITIONS[known];
    return `${known}: ${expects}\n    ${doc}\n    [default: ${quote(initial)}] [currently: ${quote(getOption(known))}]`;
  };
  return (name === undefined ? NAMES : [canonical(name)]).map(describe).join("\n");
}

/**
 * Runs `fn` with other option values, and returns what it returns.
 * They hold for all the async work that `fn` starts, and for nothing that runs beside it.
 *
 * @example
 * await pt.optionContext({ "display.max_rows": 2 }, () => pt.range(5).toRecords());
 */
export function optionContext<T>(values: Partial<OptionValues>, fn: () => T): T {
  if (typeof values !== "object" || values === null || typeof fn !== "function") {
    throw invalidArgument("optionContext takes an object of option values and a function.");
  }
  const entries = Object.entries(values).map(([name, value]): [OptionName, unknown] => [
    canonical(name),
    checked(canonical(name), value),
  ]);
  return contexts.run({ values: new Map(entries), outer: contexts.getStore() ?? global }, fn);
}

type CamelCase<S extends string> = S extends `${infer A}_${infer B}` ? `${A}${Capitalize<CamelCase<B>>}` : S;

type OptionGroup<G extends string> = {
  [N in OptionName as N extends `${G}.${infer Leaf}` ? Leaf | CamelCase<Leaf> : never]: OptionValues[N];
};

/** The options as properties, in both spellings. */
export interface OptionTree {
  readonly display: OptionGroup<"display">;
  readonly compute: OptionGroup<"compute">;
  readonly plotting: OptionGroup<"plotting">;
}

function group<G extends string>(prefix: G): OptionGroup<G> {
  const target = {};
  for (const name of NAMES.filter((known) => known.startsWith(`${prefix}.`))) {
    Object.defineProperty(target, name.slice(prefix.length + 1), {
      enumerable: true,
      configurable: true,
      get: () => getOption(name),
    });
  }
  return new Proxy(target as OptionGroup<G>, {
    get: (own, key) =>
      typeof key === "symbol" || key in own || key === "then" || key === "toJSON"
        ? Reflect.get(own, key)
        : getOption<string>(`${prefix}.${key}`),
    set(_own, key, value) {
      setOption<string>(`${prefix}.${String(key)}`, value);
      return true;
    },
  });
}

/**
 * The options as a tree of properties.
 *
 * @example
 * pt.options.display.max_rows = 10;
 * pt.options.display.maxRows = 1000;
 */
export const options: OptionTree = Object.freeze({
  display: group("display"),
  compute: group("compute"),
  plotting: group("plotting"),
});
