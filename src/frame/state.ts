import { refuseStrayOptions } from "../options/stray.js";

// A facade keeps its immutable state under one hidden key, so that topic files can add methods to it.

const STATE = Symbol("pintail.state");

export function setState(facade: object, state: unknown): void {
  Object.defineProperty(facade, STATE, { value: state });
}

export function stateOf<T>(facade: object): T {
  return (facade as { [STATE]: T })[STATE];
}

/** An instance of a facade class with this state. Its public constructor does not run. */
export function create<F>(type: { readonly prototype: unknown }, state: unknown): F {
  const facade = Object.create(type.prototype as object);
  setState(facade, state);
  return facade;
}

/**
 * Adds the methods and getters of a topic class to facade classes.
 * The topic file declares the same with `interface Facade extends Topic`, which keeps types and doc comments.
 */
export function install(
  topic: { readonly prototype: object },
  ...facades: { readonly name: string; readonly prototype: object }[]
): void {
  refuseStrayOptions(topic);
  for (const key of Reflect.ownKeys(topic.prototype)) {
    if (key === "constructor") continue;
    for (const { name, prototype } of facades) {
      if (Object.hasOwn(prototype, key)) throw new Error(`${name}.${String(key)} is defined twice.`);
      Object.defineProperty(prototype, key, Object.getOwnPropertyDescriptor(topic.prototype, key) as PropertyDescriptor);
    }
  }
}
