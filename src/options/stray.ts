import { PintailError, quote } from "../errors.js";
import { isPlainObject } from "../plan/value.js";

// JavaScript drops surplus arguments, so `s.abs({ inplace: true })` would pass for a call that worked.

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** `length` leaves out rest and default parameters. A method that has them reads its arguments itself. */
function takesMoreThanItsLength(method: Method): boolean {
  return /^[^(]*\([^)]*(\.\.\.|=)|\barguments\b[.[]/.test(String(method));
}

function refuse(name: string, method: Method, args: readonly unknown[]): void {
  const stray = args.slice(method.length).find((arg) => isPlainObject(arg) && Object.keys(arg).length > 0);
  if (!stray || takesMoreThanItsLength(method)) return;
  const [option] = Object.keys(stray);
  const advice =
    option === "inplace"
      ? "Frames are immutable: use the result."
      : "Leave it out, or move it to the options if the call has any.";
  throw new PintailError("UNKNOWN_OPTION", `${name} has no option ${quote(option)} there. ${advice}`);
}

/** `method`, which now refuses an options object beyond its last parameter. An async one rejects. */
function refusing(name: string, method: Method): Method {
  const { length } = method;
  const guarded: Method = function (...args) {
    try {
      if (args.length > length) refuse(name, method, args);
    } catch (error) {
      if (method.constructor.name === "AsyncFunction") return Promise.reject(error);
      throw error;
    }
    return method.apply(this, args);
  };
  return Object.defineProperties(guarded, { name: { value: name }, length: { value: length } });
}

/** Makes every method that a class defines do so. */
export function refuseStrayOptions({ prototype }: { readonly prototype: object }): void {
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (name !== "constructor" && typeof descriptor.value === "function")
      Object.defineProperty(prototype, name, { ...descriptor, value: refusing(name, descriptor.value) });
  }
}
