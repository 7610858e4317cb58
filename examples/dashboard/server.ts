import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { dirname } from "node:path";
import * as pt from "pintail";
import { FLIGHTS, type Flight } from "../flights-analysis.js";
import { BadRequest, parseFilters } from "./filters.js";
import { report } from "./report.js";
import { answerUpload } from "./upload.js";

export interface DashboardOptions {
  /** Default: any free port. */
  port?: number;
  /** A Parquet file with the columns of `Flight`. */
  flightsPath?: string;
  onQuery?: (event: pt.QueryEvent) => void;
}

export interface Dashboard {
  url: string;
  close(): Promise<void>;
}

const HOST = "127.0.0.1";

/** The only files that are served. No part of a request becomes a path. */
const FILES = new Map<string, [type: string, file: string | URL]>([
  ["/", ["text/html", new URL("page/index.html", import.meta.url)]],
  ["/app.js", ["text/javascript", new URL("page/app.js", import.meta.url)]],
  ["/upload.js", ["text/javascript", new URL("page/upload.js", import.meta.url)]],
  ["/style.css", ["text/css", new URL("page/style.css", import.meta.url)]],
  ["/plotly.js", ["text/javascript", createRequire(import.meta.url).resolve("plotly.js-dist-min")]],
]);

function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { "content-type": `${type}; charset=utf-8`, "x-content-type-options": "nosniff" }).end(body);
}

function sendJson(response: ServerResponse, status: number, body: unknown): void {
  send(response, status, "application/json", JSON.stringify(body));
}

/** Serves the flights dashboard on 127.0.0.1, from a session of its own. */
export async function startDashboard({ port = 0, flightsPath = FLIGHTS, onQuery }: DashboardOptions = {}): Promise<Dashboard> {
  // One session serves all requests. Each request finds its own statements through its async context.
  const statements = new AsyncLocalStorage<pt.QueryEvent[]>();
  const session = await pt.connect({
    allowedDirectories: [dirname(flightsPath)],
    progressBar: false,
    onQuery(event) {
      statements.getStore()?.push(event);
      onQuery?.(event);
    },
  });
  try {
    const flights = await session.use(() => pt.readParquet<Flight>(flightsPath));
    const airports = await pt
      .concat([flights.col("origin"), flights.col("destination")])
      .dropDuplicates()
      .toList();
    airports.sort();

    async function answer(request: IncomingMessage, response: ServerResponse, signal: AbortSignal): Promise<void> {
      const [, path, query] = /^([^?]*)\??(.*)$/s.exec(request.url as string) as RegExpExecArray;
      const method = path === "/api/upload" ? "POST" : "GET";
      if (request.method !== method) return sendJson(response.setHeader("allow", method), 405, { error: `Use ${method} here.` });
      if (method === "POST") return answerUpload(session, request, response, new URLSearchParams(query), signal);
      const file = FILES.get(path);
      if (file) return send(response, 200, file[0], await readFile(file[1]));
      if (path === "/api/airports") return sendJson(response, 200, airports);
      if (path !== "/api/report") return sendJson(response, 404, { error: "There is no such page." });
      const log: pt.QueryEvent[] = [];
      const result = await statements.run(log, () => report(flights, parseFilters(new URLSearchParams(query)), signal));
      const queries = log.map(({ sql, parameters, rows, durationMs }) => ({
        sql,
        parameters: parameters.map(String),
        rows,
        durationMs,
      }));
      sendJson(response, 200, { ...result, queries });
    }

    const server = createServer((request, response) => {
      // The response closes early if the client goes away, and that stops the request's queries in the engine.
      const controller = new AbortController();
      response.on("close", () => controller.abort());
      answer(request, response, controller.signal).catch((error) => {
        if (controller.signal.aborted || response.headersSent) return;
        if (error instanceof BadRequest) return sendJson(response, 400, { error: error.message });
        console.error(error);
        sendJson(response, 500, { error: "The request failed. The server's log has the cause." });
      });
    });
    await once(server.listen(port, HOST), "listening");
    return {
      url: `http://${HOST}:${(server.address() as AddressInfo).port}/`,
      async close() {
        server.close().closeAllConnections();
        await Promise.all([once(server, "close"), session.close()]);
      },
    };
  } catch (error) {
    await session.close();
    throw error;
  }
}
