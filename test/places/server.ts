import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll } from "vitest";

export type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

/** Answers as a file server does: with an ETag, and with ranges. `sent` is told of each body's size. */
export function file(content: Uint8Array | string, headers: object | null = null, sent = (_bytes: number) => {}): Handler {
  const bytes = Buffer.from(content);
  const own = headers ?? { etag: `"${createHash("sha256").update(bytes).digest("hex")}"` };
  return (request, response) => {
    const [, first, last] = /^bytes=(\d*)-(\d+)$/.exec(request.headers.range ?? "") ?? [];
    const [start, end] = !last
      ? [0, bytes.length]
      : first
        ? [+first, +last + 1]
        : [Math.max(0, bytes.length - +last), bytes.length];
    const range = last ? { "content-range": `bytes ${start}-${end - 1}/${bytes.length}` } : {};
    sent(end - start);
    response.writeHead(last ? 206 : 200, { ...own, ...range, "content-length": end - start }).end(bytes.subarray(start, end));
  };
}

/** A server on 127.0.0.1 that lasts for the file's tests. Call it at the top of a test file. */
export async function webServer() {
  const routes = new Map<string, Handler>();
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const handler = routes.get(request.url!.split("?")[0]) ?? routes.get("*");
    return handler ? handler(request, response) : response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  afterAll(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  /** Gives the address. Several handlers answer one request each, and the last all that follow. */
  const serve = (path: string, ...handlers: Handler[]) => {
    routes.set(path, (request, response) => (handlers.length > 1 ? handlers.shift()! : handlers[0])(request, response));
    return origin + path;
  };
  return { origin, serve, requests };
}
