import { guardedMembers } from "../options/stray.js";

/**
 * A class that holds the methods and getters of one subject, such as sorting, for one or more public classes.
 * It is never instantiated: `this` in its methods is an instance of the public class.
 */
interface Topic {
  readonly prototype: object;
  /** The methods that have rest or default parameters. They check their own arguments, so the stray-options guard skips them. */
  readonly variadic?: readonly string[];
}

/** Copies the members of `topics` to the prototype of a public class. No name may occur twice, so their order does not matter. */
export function mixIn(type: { readonly name: string; readonly prototype: object }, topics: readonly Topic[]): void {
  for (const topic of topics) {
    for (const [key, descriptor] of guardedMembers(topic.prototype, topic.variadic)) {
      if (Object.hasOwn(type.prototype, key)) throw new Error(`${type.name}.${String(key)} is defined twice.`);
      Object.defineProperty(type.prototype, key, descriptor);
    }
  }
}
