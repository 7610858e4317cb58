import { isIPv6 } from "node:net";
import { userInfo } from "node:os";
import { invalidArgument, type PintailError } from "../../errors.js";

/** What a Spark Connect connection string says. */
export interface Address {
  /** `host:port`: the only part that a message may show. */
  readonly endpoint: string;
  readonly tls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  /** A session to join. Null: make a new one. */
  readonly sessionId: string | null;
  readonly maxMessageBytes: number;
  /** The milliseconds between pings, and to wait for each answer. Null: no pings. */
  readonly keepAlive: { readonly time: number; readonly timeout: number; readonly withoutCalls: boolean } | null;
  /** Sent with every request. They hold the token. */
  readonly headers: ReadonlyMap<string, string>;
  /** Text that no message may show. */
  readonly secrets: readonly string[];
}

const DEFAULT_PORT = 15002;
const DEFAULT_MESSAGE_BYTES = 128 * 2 ** 20;
const LEAST_MESSAGE_BYTES = 2 ** 16;
const OWN_PARAMETERS = new Set([
  "use_ssl",
  "token",
  "user_id",
  "user_agent",
  "session_id",
  "grpc_max_message_size",
  "grpc_keepalive_enabled",
  "grpc_keepalive_time_ms",
  "grpc_keepalive_timeout_ms",
  "grpc_keepalive_without_calls",
]);
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i;

// No part of the string is quoted, because a slip of one character can put the token anywhere in it.
function malformed(problem: string): PintailError {
  return invalidArgument(`The Spark connection string ${problem}. Its form is "sc://host:15002/;name=value;name=value".`);
}

function parseParameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const pair of text.split(";").filter(Boolean)) {
    const [, name, value] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw malformed("has a parameter that is not name=value");
    if (parameters.has(name.toLowerCase())) throw malformed("gives a parameter twice");
    try {
      parameters.set(name.toLowerCase(), decodeURIComponent(value));
    } catch {
      throw malformed("has a % that starts no escape; write it as %25");
    }
  }
  return parameters;
}

function flagIn(parameters: ReadonlyMap<string, string>, name: string): boolean | undefined {
  const value = parameters.get(name)?.toLowerCase();
  if (value !== undefined && value !== "true" && value !== "false") throw malformed(`has a ${name} that is not true or false`);
  return value === undefined ? undefined : value === "true";
}

function localUser(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // A container may run as a user who has no name.
    return "";
  }
}

function headersOf(parameters: ReadonlyMap<string, string>, token: string | undefined): Map<string, string> {
  const headers = new Map([...parameters].filter(([name]) => !OWN_PARAMETERS.has(name)));
  if (token) headers.set("authorization", `Bearer ${token}`);
  for (const [name, value] of headers) {
    if (name.endsWith("-bin") || /[^ -~]/.test(value)) throw malformed("has a token or header that is not printable ASCII");
  }
  return headers;
}

/** The token, if any, and whether the connection is encrypted. A token never leaves this machine in clear text. */
function securityOf(host: string, parameters: ReadonlyMap<string, string>): { token: string | undefined; tls: boolean } {
  const ssl = flagIn(parameters, "use_ssl");
  if (parameters.get("token") === "") throw malformed("has an empty token");
  const token = parameters.get("token") ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
  const needsTls = !!token && !LOOPBACK.test(host);
  if (needsTls && ssl === false) throw invalidArgument("A token goes to another machine only over TLS. Remove use_ssl=false.");
  return { token, tls: ssl === true || needsTls };
}

function messageLimitOf(parameters: ReadonlyMap<string, string>): number {
  const maxMessageBytes = Number(parameters.get("grpc_max_message_size") ?? DEFAULT_MESSAGE_BYTES);
  if (!Number.isInteger(maxMessageBytes) || maxMessageBytes < LEAST_MESSAGE_BYTES || maxMessageBytes >= 2 ** 31)
    throw malformed(`has a grpc_max_message_size that is not a number of bytes from ${LEAST_MESSAGE_BYTES} to 2 GB`);
  return maxMessageBytes;
}

function keepAliveOf(parameters: ReadonlyMap<string, string>): Address["keepAlive"] {
  const milliseconds = (name: string, usual: number): number => {
    const value = Number(parameters.get(name) ?? usual);
    if (!Number.isInteger(value) || value < 1 || value >= 2 ** 31)
      throw malformed(`has a ${name} that is not a number of milliseconds`);
    return value;
  };
  const keepAlive = {
    time: milliseconds("grpc_keepalive_time_ms", 60_000),
    timeout: milliseconds("grpc_keepalive_timeout_ms", 20_000),
    withoutCalls: flagIn(parameters, "grpc_keepalive_without_calls") ?? false,
  };
  return flagIn(parameters, "grpc_keepalive_enabled") === false ? null : keepAlive;
}

function secretsIn(headers: ReadonlyMap<string, string>): string[] {
  // A gateway may take its credentials in any header, and echo them with or without their scheme.
  const credentials = [...headers].flatMap(([name, value]) =>
    value.length >= 8 || /auth|token|key|secret|pass/.test(name) ? [value, value.replace(/^\w+ /, "")] : [],
  );
  return credentials.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []));
}

export function parseAddress(text: string): Address {
  const [, host, digits, rest = ""] = /^sc:\/\/([\w.-]+|\[[^\]]+\])(?::(\d+))?(?:\/(;.*)?)?$/s.exec(text) ?? [];
  if (!host || (host.startsWith("[") && !isIPv6(host.slice(1, -1)))) throw malformed("is malformed");
  const port = Number(digits ?? DEFAULT_PORT);
  if (port < 1 || port > 65535) throw malformed("has a port outside 1 to 65535");

  const parameters = parseParameters(rest);
  const { token, tls } = securityOf(host, parameters);
  const sessionId = parameters.get("session_id") ?? null;
  if (sessionId !== null && !UUID.test(sessionId)) throw malformed("has a session_id that is not a UUID");
  const maxMessageBytes = messageLimitOf(parameters);
  const userAgent = parameters.get("user_agent") ?? "pintail";
  if (userAgent.length > 2048) throw malformed("has a user_agent of more than 2048 characters");

  const headers = headersOf(parameters, token);
  return {
    endpoint: `${host}:${port}`,
    tls,
    userId: parameters.get("user_id") ?? localUser(),
    userAgent,
    sessionId,
    maxMessageBytes,
    keepAlive: keepAliveOf(parameters),
    headers,
    secrets: secretsIn(headers),
  };
}
