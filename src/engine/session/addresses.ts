import { invalidArgument, PintailError } from "../../errors.js";

// Addresses on the web and in S3: how they are parsed, how messages show them, and which ones a session may reach.

/** An object, a prefix or a glob in S3. The key is literal text, with no escapes. */
export interface S3Address {
  readonly bucket: string;
  readonly key: string;
}

export type RemoteAddress = URL | S3Address;

/** Turns percent escapes into text. A `%` that starts no escape stays as it is. */
export const percentDecode = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());

/** The scheme of an address, in lower case. Undefined for a path or a `file:` URL, and for anything but text or a URL. */
export function schemeOf(place: unknown): string | undefined {
  const text = place instanceof URL ? place.href : typeof place === "string" ? place : "";
  const scheme = /^\s*([a-z][a-z\d+.-]+):\/\//i.exec(text)?.[1].toLowerCase();
  return scheme === "file" ? undefined : scheme;
}

function s3Address(place: string | URL): S3Address {
  const [, bucket, key] = /^\s*s3:\/\/([^/]*)\/?(.*)$/is.exec(String(place)) as RegExpExecArray;
  if (!/^[\w.-]+$/.test(bucket))
    throw invalidArgument("An S3 address is s3://bucket/key. Credentials and an endpoint go in storageOptions.");
  return { bucket, key: place instanceof URL ? percentDecode(key) : key };
}

/** No error repeats the text, which may hold a password or a signature. */
export function addressOf(place: string | URL): RemoteAddress {
  const scheme = schemeOf(place);
  if (scheme === "s3") return s3Address(place);
  if (scheme !== "http" && scheme !== "https")
    throw new PintailError(
      "UNSUPPORTED",
      `An address starts with http://, https:// or s3://${scheme ? `, not ${scheme}://` : ""}.`,
    );
  if (!URL.canParse(String(place))) throw invalidArgument(`The ${scheme}: address is not a valid URL.`);
  return new URL(place);
}

/** The address without its user, password, query and fragment. */
export function redacted(address: RemoteAddress): string {
  if (address instanceof URL) return address.origin + address.pathname;
  // In a key, ? is a wildcard, unless a query has been pasted after it.
  return `s3://${address.bucket}/${address.key.replace(/\?[\w-]+=.*/s, "")}`;
}

/** The origin or the bucket, and then each part of the path. */
function segmentsOf(address: RemoteAddress): string[] {
  if (address instanceof URL) return [address.origin, ...address.pathname.slice(1).split("/").map(percentDecode)];
  return [`s3://${address.bucket}`, ...address.key.split("/")];
}

/** Some servers read `..%2F`, `..\` or `..;` as a step up, which the URL standard does not. */
const mayClimb = (segment: string): boolean => /(^|[/\\])\.\.([/\\;]|$)/.test(percentDecode(segment));

function prefixOf(text: unknown): string[] {
  const address = /^(https?|s3)$/.test(schemeOf(text) ?? "") ? addressOf(text as string | URL) : undefined;
  if (!address || (address instanceof URL && (address.search || address.username || address.password)))
    throw invalidArgument("Each of allowedUrls must be an http://, https:// or s3:// address with no query and no user.");
  const segments = segmentsOf(address);
  return segments.at(-1) === "" ? segments.slice(0, -1) : segments;
}

/** Checks addresses against a session's `allowedUrls`. A prefix matches whole segments: `/data` does not allow `/data2`. */
export class AllowedUrls {
  readonly #prefixes: readonly string[][];

  constructor(prefixes: readonly unknown[]) {
    this.#prefixes = prefixes.map(prefixOf);
  }

  check(address: RemoteAddress): void {
    const segments = segmentsOf(address);
    const allows = (prefix: readonly string[]): boolean =>
      prefix.every((segment, i) => segment === segments[i]) && !segments.slice(prefix.length).some(mayClimb);
    if (!this.#prefixes.some(allows))
      throw new PintailError("ACCESS_DENIED", `"${redacted(address)}" is outside this session's allowedUrls.`);
  }
}
