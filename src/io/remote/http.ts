import type { IncomingMessage } from "node:http";
import { percentDecode, redacted } from "../../engine/session/addresses.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, PintailError } from "../../errors.js";
import type { StorageOptions } from "../storage/places.js";
import { badReply, type RemoteObject, type Reply } from "./objects.js";
import {
  announcedLength,
  changedError,
  connectionFailure,
  isEncoded,
  mayPass,
  PassingFailure,
  parseContentRange,
  statusError,
} from "./replies.js";
import { type Attempt, patienceOf } from "./requests.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

/** The user's headers, with the address's own user and password as basic authentication. */
function ownHeaders(url: URL, given: StorageOptions["headers"]): Headers {
  let headers: Headers;
  try {
    headers = new Headers(given as Record<string, string> | undefined);
  } catch {
    // The error quotes the value.
    throw invalidArgument("storageOptions.headers must hold valid names and values of HTTP headers.");
  }
  if (headers.has("range")) throw invalidArgument("storageOptions.headers cannot have Range, which the reader sets itself.");
  if ((url.username || url.password) && !headers.has("authorization"))
    headers.set("authorization", `Basic ${Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString("base64")}`);
  return headers;
}

interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: AsyncIterable<Uint8Array> | null;
}

/** `fetch` takes the closing of such a connection for the end of the body, even if the last chunk has not come. */
function mayHideItsEnd({ status, headers }: Response): boolean {
  const closes = /chunked/i.test(headers.get("transfer-encoding") ?? "") && /close/i.test(headers.get("connection") ?? "");
  return closes && status < 300 && !isEncoded(headers.get("content-encoding"));
}

/** The same request through Node's older client, which notices. */
async function getStrictly(url: URL, headers: Headers, signal: AbortSignal): Promise<Answer> {
  const { get } = await (url.protocol === "https:" ? import("node:https") : import("node:http"));
  const body = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, { headers: Object.fromEntries(headers), signal }, resolve).on("error", reject);
  });
  body.on("error", () => {});
  const pairs = Object.entries(body.headers).map(([name, value]): [string, string] => [name, String(value)]);
  return { status: body.statusCode ?? 0, headers: new Headers(pairs), body };
}

async function getOnce(url: URL, headers: Headers, signal: AbortSignal): Promise<Answer> {
  const bare = Object.assign(new URL(url), { username: "", password: "" });
  const response = await fetch(bare, { headers, signal, redirect: "manual" });
  if (!mayHideItsEnd(response)) return response as Answer;
  await response.body?.cancel().catch(() => {});
  return getStrictly(bare, headers, signal);
}

/** A strong ETag tells versions apart. So does a time, if it was past when the reply was sent: a later write then changes it. */
function versionIn(headers: Headers): string | undefined {
  const [tag, modified] = [headers.get("etag"), headers.get("last-modified")];
  if (tag && !tag.startsWith("W/")) return tag;
  return Date.parse(headers.get("date") ?? "") - Date.parse(modified ?? "") > 1000 ? `W/${modified} ${tag}` : undefined;
}

function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("retry-after") ?? "";
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || undefined;
}

async function* noBytes(): AsyncGenerator<Uint8Array> {}

function replyOf(name: string, { status, headers, body }: Answer, isRanged: boolean): Reply | null {
  if (status === 412 && isRanged) throw changedError(name);
  // Some servers refuse a range that is counted from the end, or that is longer than the object.
  if (isRanged && [400, 416, 501].includes(status)) return null;
  if (mayPass(status)) throw new PassingFailure(statusError(name, "read", status), retryAfter(headers));
  if (![200, 203, 204, 206].includes(status)) throw statusError(name, "read", status);
  const range = status === 206 ? parseContentRange(headers.get("content-range")) : undefined;
  // The range of an encoded body is one of the encoded bytes, which cannot be decoded alone.
  if (status === 206 && (!range || isEncoded(headers.get("content-encoding")))) return null;
  return { body: body ?? noBytes(), length: announcedLength(headers), range, version: versionIn(headers) };
}

function redirectTarget(name: string, from: URL, location: string): URL {
  const url = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") throw badReply(name, "a redirect to something other than HTTP");
  return url;
}

/** An object on the web. The session's `allowedUrls` is checked now, and before each redirect is followed. */
export function httpObject(address: URL, options: StorageOptions, runtime: Runtime): RemoteObject {
  runtime.checkAddress(address);
  const [name, own] = [redacted(address), ownHeaders(address, options.headers)];
  const get = async (attempt: Attempt, range?: string, version?: string): Promise<Reply | null> => {
    let [url, isHome] = [address, true];
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const headers = new Headers(isHome ? own : undefined);
      // Lengths and ranges count the bytes that are sent, so those must be the object's own.
      headers.set("accept-encoding", "identity");
      if (range) headers.set("range", range);
      if (version?.startsWith('"')) headers.set("if-match", version);
      const answer = await attempt.wait(
        getOnce(url, headers, attempt.signal).catch((error) => Promise.reject(connectionFailure(name, "read", error))),
      );
      const location = REDIRECTS.includes(answer.status) ? answer.headers.get("location") : null;
      if (location === null) return replyOf(name, answer, range !== undefined);
      url = redirectTarget(name, url, location);
      runtime.checkAddress(url);
      isHome &&= url.origin === address.origin;
    }
    throw new PintailError("IO_ERROR", `"${name}" cannot be read: it redirects more than ${MOST_REDIRECTS} times.`);
  };
  return { name, patience: patienceOf(options, runtime), get };
}
