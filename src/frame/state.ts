// An instance of a public class keeps its immutable state under one hidden key. A private field would not do, because
// the methods are written in topic classes (see topics.ts).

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
