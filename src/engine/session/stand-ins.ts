import { dirname } from "node:path";

// Local files that stand in for something else, such as an upload or an object in S3. Messages name what they stand for.

const names = new Map<string, string>();

/** Has messages say `name` for the file at `path`, or for all that is in that folder, until `forgetStandIn`. */
export function nameStandIn(path: string, name: string): void {
  names.set(path, name);
}

export function forgetStandIn(path: string): void {
  names.delete(path);
}

/** What a message calls a local path. */
export function shownName(path: string): string {
  for (let inner = path; inner !== dirname(inner); inner = dirname(inner))
    if (names.has(inner)) return names.get(inner) as string;
  return path;
}

/** An engine's message, with each path in quotes, or after `file =`, as `shownName` gives it. */
export const withShownNames = (message: string): string =>
  names.size
    ? message.replace(/(?<=")[^"\n]+(?=")|(?<=file = ).+/g, shownName).replace(/(?<=')[^'\n]+(?=')/g, shownName)
    : message;
