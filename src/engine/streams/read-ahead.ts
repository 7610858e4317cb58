/** The same items. Each is asked for before the one before it is handed on, so the engine works while its reader does. */
export async function* readAhead<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
  const items = source[Symbol.asyncIterator]();
  let next = items.next();
  try {
    for (let item = await next; !item.done; item = await next) {
      next = items.next();
      // Its failure is thrown when its turn comes, which may be later than Node would wait.
      next.catch(() => {});
      yield item.value;
    }
  } finally {
    await items.return?.();
  }
}
