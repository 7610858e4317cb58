import { PintailError, quote } from "../errors.js";
import { isPlainObject } from "../plan/value.js";

// JavaScript drops surplus arguments, so `s.abs({ inplace: true })` would pass for a call that worked. The guard here
// refuses an options object beyond a method's last parameter. It counts parameters with the method's `length`, which
// leaves out rest and default parameters, so a method that has those must be listed as variadic.

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Member = readonly [key: string | symbol, descriptor: PropertyDescriptor];

function strayOptionError(name: string, surplus: readonly unknown[]): PintailError | null {
  const stray = surplus.find((arg) => isPlainObject(arg) && Object.keys(arg).length > 0);
  if (!stray) return null;
  const [option] = Object.keys(stray);
  const advice =
    option === "inplace"
      ? "Frames are immutable: use the result."
      : "Leave it out, or move it to the options if the call has any.";
  return new PintailError("UNKNOWN_OPTION", `${name} has no option ${quote(option)} there. ${advice}`);
}

/** `method` behind the guard. An async method rejects with the error, and any other throws it. */
function guard(name: string, method: Method): Method {
  const { length } = method;
  const guarded: Method = function (...args) {
    const error = args.length > length && strayOptionError(name, args.slice(length));
    if (!error) return method.apply(this, args);
    if (method.constructor.name === "AsyncFunction") return Promise.reject(error);
    throw error;
  };
  return Object.defineProperties(guarded, { name: { value: name }, length: { value: length } });
}

/** The members that a class defines, with the guard on every named method that is not in `variadic`. */
export function guardedMembers(prototype: object, variadic: readonly string[] = []): Member[] {
  return Reflect.ownKeys(prototype)
    .filter((key) => key !== "constructor")
    .map((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
      const needsGuard = typeof key === "string" && typeof descriptor.value === "function" && !variadic.includes(key);
      return [key, needsGuard ? { ...descriptor, value: guard(key, descriptor.value) } : descriptor];
    });
}

/** Puts the guard on the methods of a public class that is written whole, with no topics. */
export function refuseStrayOptions({ prototype }: { readonly prototype: object }, variadic?: readonly string[]): void {
  for (const [key, descriptor] of guardedMembers(prototype, variadic)) Object.defineProperty(prototype, key, descriptor);
}
