import { Metadata, Server, ServerCredentials, status } from "@grpc/grpc-js";
import protobuf from "protobufjs";
import { encodeBatch } from "../../src/engine/spark/arrow.js";
import { INT64 } from "../../src/plan/dtype.js";
import { buildVector } from "../../src/plan/vector.js";
import type { Certificate } from "./certificate.js";

// A stand-in for a Spark Connect server. Its messages are written out again, so that a slip in the client's shows.

const { root } = protobuf.parse(`syntax = "proto2";
  message Empty {}
  message User { optional string user_id = 1; }
  message Request { optional string session_id = 1; optional User user = 2; }
  message Config { optional string session_id = 1; optional User user = 2; optional string client_type = 4; }
  message Configured { optional string server_side_session_id = 4; }
  message Execute { optional string session_id = 1; optional string operation_id = 6; optional string observed = 8; }
  message Reattach { optional string operation_id = 3; optional string last_response_id = 5; }
  message Release { optional string operation_id = 3; optional Empty all = 5; optional Empty until = 6; }
  message Interrupt { optional int32 type = 4; optional string operation_id = 6; }
  message Interrupted { repeated string ids = 2; }
  message Batch { optional int64 rows = 1; optional bytes data = 2; optional int64 start = 3; optional int64 chunk = 4; optional int64 chunks = 5; }
  message Stage { optional int64 tasks = 2; optional int64 done = 3; }
  message Progress { repeated Stage stages = 1; }
  message Version { optional string version = 1; }
  message Analysed { optional Version spark_version = 8; }
  message Detail { optional string type_url = 1; optional bytes value = 2; }
  message Status { repeated Detail details = 3; }
  message Duration { optional int64 seconds = 1; optional int32 nanos = 2; }
  message RetryInfo { optional Duration delay = 1; }
  message Response { optional Batch batch = 2; optional string id = 13; optional Empty complete = 14; optional Progress progress = 18; }
`);

const METHODS = {
  Config: ["Config", "Configured"],
  AnalyzePlan: ["Request", "Analysed"],
  ExecutePlan: ["Execute", "Response"],
  ReattachExecute: ["Reattach", "Response"],
  ReleaseExecute: ["Release", "Empty"],
  Interrupt: ["Interrupt", "Interrupted"],
  ReleaseSession: ["Request", "Empty"],
};

export const COMPLETE = { id: "complete", complete: {} };

/** A response with the integers from `start` up to `end`. */
export function rows(start, end) {
  const length = end - start;
  const vector = buildVector(INT64, length, (row) => BigInt(start + row));
  const data = encodeBatch(["index", "id"], { length, vectors: [vector, vector] });
  return { id: `rows-${end}`, batch: { rows: length, data, start } };
}

/** A handler for AnalyzePlan. */
export const version = (text) => (_, reply) => reply(null, { sparkVersion: { version: text } });

/** An error of a kind that is not retried, but which asks for another try after some milliseconds. */
export function busy(milliseconds) {
  const encoded = (type, message) => Buffer.from(root.lookupType(type).encode(message).finish());
  const value = encoded("RetryInfo", { delay: { seconds: Math.floor(milliseconds / 1000), nanos: (milliseconds % 1000) * 1e6 } });
  const metadata = new Metadata();
  metadata.set(
    "grpc-status-details-bin",
    encoded("Status", { details: [{ typeUrl: "type.googleapis.com/google.rpc.RetryInfo", value }] }),
  );
  return { code: status.RESOURCE_EXHAUSTED, details: "The cluster is starting.", metadata };
}

/** A handler that sends these responses, and then ends: well, with an error, or for `null` never. */
export const answer = (responses, ending?) => (call) => {
  for (const response of responses) call.write(response);
  if (ending) call.emit("error", ending);
  else if (ending !== null) call.end();
};

/**
 * Each method's handler is a function, or a list of them for its calls in turn, of which the last one repeats.
 * With a certificate, the server speaks TLS alone.
 */
export async function mockServer(handlers = {}, certificate?: Certificate) {
  const defaults = {
    Config: (_, reply) => reply(null, { serverSideSessionId: "server-side" }),
    AnalyzePlan: version("4.1.0"),
    Interrupt: ({ request }, reply) => reply(null, { ids: [request.operationId] }),
  };
  const calls = Object.fromEntries(Object.keys(METHODS).map((name) => [name, []]));
  const server = new Server();
  for (const [name, types] of Object.entries(METHODS)) {
    const [request, response] = types.map((type) => root.lookupType(type));
    const turns = [handlers[name] ?? defaults[name] ?? ((_, reply) => reply(null, {}))].flat();
    const handle = (call, reply) => {
      calls[name].push({ ...call.request, headers: call.metadata.getMap() });
      turns[Math.min(calls[name].length, turns.length) - 1](call, reply);
    };
    server.register(
      `/spark.connect.SparkConnectService/${name}`,
      handle,
      (message) => response.encode(message).finish(),
      (bytes) => request.toObject(request.decode(bytes)),
      types[1] === "Response" ? "serverStream" : "unary",
    );
  }
  const credentials = certificate
    ? ServerCredentials.createSsl(null, [{ private_key: Buffer.from(certificate.key), cert_chain: Buffer.from(certificate.pem) }])
    : ServerCredentials.createInsecure();
  const port = await new Promise((resolve, reject) =>
    server.bindAsync("127.0.0.1:0", credentials, (error, bound) => (error ? reject(error) : resolve(bound))),
  );
  return { url: `sc://127.0.0.1:${port}`, calls, stop: () => server.forceShutdown() };
}
