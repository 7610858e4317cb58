import { type Metadata, status } from "@grpc/grpc-js";
import { type ErrorCode, PintailError } from "../../errors.js";
import { raisedError } from "../interrupt/raised.js";
import type { Address } from "./address.js";
import { executorError } from "./functions/command.js";
import { readStatus, type StatusDetails } from "./protocol.js";

/** How a gRPC call ended. */
export interface Failure {
  readonly code: number;
  readonly details: string;
  readonly metadata?: Metadata;
}

const KINDS: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [/^\[OPERATION_CANCELED|^\[SPARK_JOB_CANCELLED/, "ABORTED", "The query was cancelled on the cluster."],
  [
    /^\[(PATH_NOT_FOUND|FAILED_READ_FILE.FILE_NOT_EXIST|DELTA_PATH_DOES_NOT_EXIST)/,
    "FILE_NOT_FOUND",
    "A file is missing on the cluster.",
  ],
  [
    /^\[(PATH|TABLE_OR_VIEW)_ALREADY_EXISTS|^\[DELTA_PATH_EXISTS/,
    "FILE_EXISTS",
    'The target exists. Pass { mode: "overwrite" }.',
  ],
  [/^\[(TABLE_OR_VIEW|SCHEMA)_NOT_FOUND/, "UNKNOWN_LABEL", "The cluster has no such table."],
  [/^\[UNSUPPORTED_OVERWRITE/, "INVALID_ARGUMENT", "Write to another table."],
  [/^\[DATA_SOURCE_NOT_FOUND/, "UNSUPPORTED", "This format is not installed on the cluster."],
  [
    /^\[(FAILED_READ_FILE|CANNOT_READ_FILE|CANNOT_MERGE_|UNABLE_TO_INFER_SCHEMA|MALFORMED_)/,
    "BAD_FILE",
    "A file cannot be read.",
  ],
  [
    /^\[(\w*_OVERFLOW\w*|NUMERIC_VALUE_OUT_OF_RANGE)|^(long|integer) overflow/,
    "OUT_OF_RANGE",
    "A value is out of range for its dtype. Cast to a wider one, such as float64, first.",
  ],
  [/^\[(CAST_INVALID_INPUT|CANNOT_PARSE_|CONVERSION_INVALID_INPUT)/, "INVALID_VALUE", "A value cannot be converted."],
  [/No space left on device/, "OUT_OF_DISK", "A disk of the cluster ran out of space."],
  [/OutOfMemory|UNABLE_TO_ACQUIRE_MEMORY|Java heap space/, "OUT_OF_MEMORY", "The cluster ran out of memory."],
  [/spark\.driver\.maxResultSize/, "LIMIT_EXCEEDED", "The result is too large for Spark's driver. Write it to files instead."],
  [/AccessControlException|AccessDenied|Permission denied/, "ACCESS_DENIED", "Access to a file was refused."],
];

export function statusOf({ metadata }: Failure): StatusDetails {
  const [trailer] = metadata?.get("grpc-status-details-bin") ?? [];
  try {
    return trailer ? readStatus(trailer as Buffer) : {};
  } catch {
    // A gateway may send anything here, and the failure stands without it.
    return {};
  }
}

// As in Spark's own clients.
const LONGEST_ASKED_DELAY = 600_000;

/** The milliseconds to wait before the same request is sent again, at least `usual`. Null if that would not help. */
export function retryDelay(failure: Failure, usual: number): number | null {
  const asked = statusOf(failure).retryDelay;
  if (asked === undefined) return isTransient(failure) ? usual : null;
  return Math.max(usual, Math.min(asked, LONGEST_ASKED_DELAY));
}

function isTransient({ code, details }: Failure): boolean {
  if (code === status.UNAVAILABLE || code === status.CANCELLED) return true;
  // Spark 4.1 hangs up on pings during a long silence. gRPC then pings less often.
  if (code === status.RESOURCE_EXHAUSTED) return details.startsWith("Bandwidth exhausted");
  return code === status.INTERNAL && /^\[INVALID_CURSOR\.DISCONNECTED|^Received RST_STREAM/.test(details);
}

function fromTransport({ code, details }: Failure, { endpoint }: Address): readonly [ErrorCode, string] | null {
  const server = `Spark at ${endpoint}`;
  if (/^\[INVALID_HANDLE\.SESSION_/.test(details))
    return [
      "SESSION_CLOSED",
      `${server} has ended the session, as it does after an idle hour (spark.connect.session.manager.defaultSessionTimeout), or has restarted. Connect again, and read the data in the new session.`,
    ];
  if (/^\[INVALID_(HANDLE|CURSOR)/.test(details))
    return ["CONNECTION_FAILED", `${server} no longer holds the rest of the result.`];
  if (isTransient({ code, details }) || code === status.DEADLINE_EXCEEDED)
    return ["CONNECTION_FAILED", `${server} cannot be reached.`];
  if (code === status.UNAUTHENTICATED || code === status.PERMISSION_DENIED)
    return ["ACCESS_DENIED", `${server} refused the request. Check the token in the connection string.`];
  if (code === status.UNIMPLEMENTED) return ["CONNECTION_FAILED", `${endpoint} is not a Spark Connect server of Spark 4.`];
  if (code === status.RESOURCE_EXHAUSTED && /larger than|exceeds max/.test(details)) {
    const advice =
      "Raise grpc_max_message_size in the connection string, or spark.connect.grpc.maxInboundMessageSize on the server.";
    return ["LIMIT_EXCEEDED", `A message to or from Spark is too large. ${advice}`];
  }
  return null;
}

// The error itself may follow the scheduler's account of it, or the name of its class.
const WRAPPING = /^(Job aborted due to stage failure:.*?\): )?([\w.$]+(Exception|Error): )+(?=\[)/s;

const firstLines = (message: string): string => message.split(/ SQLSTATE: |\n+== SQL|\n\tat /)[0].trim();

/**
 * Spark's error in the user's terms. `chain` has the messages of the exception and its causes, if they are known.
 * The result's cause is a copy of gRPC's error, whose metadata could hold the token.
 */
export function translateSparkError(failure: Failure, chain: readonly string[], address: Address): PintailError {
  const redacted = (text: string): string => address.secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
  const messages = (chain.length ? chain : [failure.details]).map(redacted);
  const cause = Object.assign(new Error(messages.join("\nCaused by: ")), { name: "SparkError", status: status[failure.code] });
  const own = messages.map((text) => text.trimStart().replace(WRAPPING, ""));
  // Other errors may quote the statement, and so the text of a check that did not fire.
  const check = own.findLast((text) => text.startsWith("[USER_RAISED_EXCEPTION]")) ?? "";
  const raised = raisedError(check, cause) ?? executorError(check, cause);
  if (raised) return raised;
  // These classes say only where it went wrong.
  const named = own.find((text) => /^\[(?!TASK_WRITE_FAILED|INTERNAL_ERROR)[A-Z]/.test(text));
  const innermost = own[own.length - 1];
  const reason = named?.startsWith("[FAILED_READ_FILE.NO_HINT]") && named !== innermost ? ` ${firstLines(innermost)}` : "";
  const message = firstLines(named ?? innermost) + reason;
  const [code, summary] = fromTransport(failure, address) ??
    (KINDS.find(([pattern]) => pattern.test(message))?.slice(1) as [ErrorCode, string] | undefined) ?? [
      "ENGINE_ERROR",
      "Spark could not run the query.",
    ];
  // Spark's advice names functions and settings that a frame's user cannot reach.
  const detail = message.replace(/ (Use '?`?try_|If necessary set|Correct the value as per).*/s, "");
  return new PintailError(code, `${summary} ${code === "ENGINE_ERROR" ? detail : detail.replace(/^\[[\w.]+\] /, "")}`, { cause });
}
