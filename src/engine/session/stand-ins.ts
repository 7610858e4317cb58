// Local files that stand in for something else, such as an upload or an object in S3. Messages name what they stand for.

const names = new Map<string, string>();

/** Has messages say `name` for the file or folder at `path`, until `forgetStandIn`. */
export function nameStandIn(path: string, name: string): void {
  names.set(path, name);
}

export function forgetStandIn(path: string): void {
  names.delete(path);
}

/** What a message calls a local path. */
export const shownName = (path: string): string => names.get(path) ?? path;

/** An engine's message, with every quoted path as `shownName` gives it. */
export function withShownNames(message: string): string {
  let text = message;
  if (message.includes(".pintail-")) for (const [path, name] of names) text = text.replaceAll(path, () => name);
  return text;
}
