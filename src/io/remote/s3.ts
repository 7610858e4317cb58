import type { Readable } from "node:stream";
import type * as aws from "@aws-sdk/client-s3";
import { onAbort } from "../../engine/interrupt/abort.js";
import { redacted } from "../../engine/session/addresses.js";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, PintailError } from "../../errors.js";
import { flag, string } from "../../options/arguments.js";
import type { StorageOptions } from "../storage/places.js";
import { badReply, type RemoteObject } from "./objects.js";
import {
  type Action,
  changedError,
  connectionFailure,
  mayPass,
  PassingFailure,
  parseContentRange,
  statusError,
} from "./replies.js";
import { type Attempt, type Patience, patienceOf, withRetries } from "./requests.js";

/** The AWS SDK and a client of it, for one call of a reader or a writer. */
export interface S3 {
  readonly sdk: typeof aws;
  readonly client: aws.S3Client;
  readonly patience: Patience;
  /** Closes the idle connections, unless the client is the user's. It can still be used. */
  rest(): void;
}

async function loadSdk(): Promise<typeof aws> {
  try {
    return await import("@aws-sdk/client-s3");
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test(`${(cause as NodeJS.ErrnoException).code}`)) throw cause;
    throw new PintailError("MISSING_PACKAGE", "S3 needs an optional package: npm install @aws-sdk/client-s3", { cause });
  }
}

function clientSettings({ endpoint, region, credentials, forcePathStyle }: StorageOptions): aws.S3ClientConfig {
  if (endpoint !== undefined && !(URL.canParse(String(endpoint)) && /^https?:\/\//i.test(String(endpoint))))
    throw invalidArgument("storageOptions.endpoint must be an http:// or https:// address.");
  const hasKeys = (keys: unknown): boolean =>
    ["accessKeyId", "secretAccessKey"].every((name) => typeof (keys as Record<string, unknown> | null)?.[name] === "string");
  if (credentials !== undefined && typeof credentials !== "function" && !hasKeys(credentials))
    throw invalidArgument("storageOptions.credentials must be { accessKeyId, secretAccessKey }, or a function that gives them.");
  return {
    endpoint: endpoint && String(endpoint),
    region: region === undefined ? endpoint && (process.env.AWS_REGION ?? "us-east-1") : string("region", region),
    // The SDK writes to the object.
    credentials: typeof credentials === "object" ? { ...credentials } : credentials,
    forcePathStyle: forcePathStyle === undefined ? undefined : flag("forcePathStyle", forcePathStyle),
    followRegionRedirects: true,
    maxAttempts: 1,
    // Other services that speak S3 refuse the SDK's optional checksums. The signature already covers what is sent.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
  };
}

export async function openS3(options: StorageOptions, runtime: Runtime): Promise<S3> {
  const patience = patienceOf(options, runtime);
  if (options.client === undefined) {
    const [settings, sdk] = [clientSettings(options), await loadSdk()];
    const client = new sdk.S3Client(settings);
    return { sdk, client, patience, rest: () => client.destroy() };
  }
  if (typeof options.client?.send !== "function") throw invalidArgument("storageOptions.client must be an S3Client.");
  const other = (["endpoint", "region", "credentials", "forcePathStyle"] as const).find((name) => options[name] !== undefined);
  if (other) throw invalidArgument(`storageOptions has both client and ${other}. Set ${other} on the client.`);
  return { sdk: await loadSdk(), client: options.client as aws.S3Client, patience, rest: () => {} };
}

export const objectName = (bucket: string, key: string): string => redacted({ bucket, key });

type SdkError = Error & { readonly code?: unknown; readonly $metadata?: { httpStatusCode?: number; attempts?: number } };

const PASSING_CODES = ["RequestTimeout", "SlowDown", "InternalError", "ConditionalRequestConflict"];

/** The SDK's errors can hold the access key, the signature and the text that was signed, so only their kind is passed on. */
function failureOf(name: string, action: Action, error: SdkError): PintailError | PassingFailure {
  const { httpStatusCode: status, attempts = 1 } = error.$metadata ?? {};
  const code = /^[A-Za-z]+$/.test(error.name) && !/^(Unknown)?(Error)?$/.test(error.name) ? error.name : undefined;
  if (code === "CredentialsProviderError" || /^(Region is missing|Resolved credential object is not valid)/.test(error.message)) {
    const advice = "Pass region and credentials, or a client, in storageOptions.";
    return new PintailError(
      "ACCESS_DENIED",
      `"${name}" cannot be ${action}: the AWS SDK found no region or credentials. ${advice}`,
    );
  }
  if (status === undefined || error.code !== undefined) {
    const failure = connectionFailure(name, action, code === "TimeoutError" && !error.code ? { code: "ETIMEDOUT" } : error);
    // A client of the user's may have tried again by itself.
    return failure instanceof PassingFailure && attempts > 1 ? failure.error : failure;
  }
  const failure = statusError(name, action, status, code);
  return attempts === 1 && (mayPass(status) || PASSING_CODES.includes(code ?? "")) ? new PassingFailure(failure) : failure;
}

/** One request to S3. */
export interface S3Call<T> {
  readonly name: string;
  readonly action: Action;
  send(options: { abortSignal: AbortSignal }): Promise<T>;
  /** Gives the result, or throws, for a status that has its own meaning in this request. */
  readonly on?: Readonly<Record<number, () => T>>;
}

function sendOnce<T>({ name, action, send, on }: S3Call<T>, attempt: Attempt): Promise<T> {
  const failed = (error: SdkError): T => {
    const handle = on?.[error.$metadata?.httpStatusCode ?? 0];
    if (handle) return handle();
    throw failureOf(name, action, error);
  };
  return attempt.wait(send({ abortSignal: attempt.signal }).catch(failed));
}

export function callS3<T>(patience: Patience, signal: AbortSignal | undefined, request: S3Call<T>): Promise<T> {
  return withRetries({ ...request, patience, signal }, (attempt) => sendOnce(request, attempt));
}

export function s3Object({ sdk, client, patience }: S3, Bucket: string, Key: string): RemoteObject {
  const name = objectName(Bucket, Key);
  const changed = (): never => {
    throw changedError(name);
  };
  const get: RemoteObject["get"] = async (attempt, Range, IfMatch) => {
    const send: S3Call<aws.GetObjectCommandOutput | null>["send"] = (options) =>
      client.send(new sdk.GetObjectCommand({ Bucket, Key, Range, IfMatch }), options);
    const found = await sendOnce({ name, action: "read", send, on: { 412: changed, 416: () => null } }, attempt);
    if (!found) return null;
    const body = found.Body as Readable;
    body.on?.("error", () => {});
    onAbort(attempt.signal, () => body.destroy?.());
    const range = parseContentRange(found.ContentRange);
    return found.ContentRange && !range ? null : { body, length: found.ContentLength, range, version: found.ETag };
  };
  return { name, patience, get };
}

/** The object's size, or null if there is none. */
export async function sizeOf(
  { sdk, client, patience }: S3,
  Bucket: string,
  Key: string,
  signal?: AbortSignal,
): Promise<number | null> {
  const found = await callS3<aws.HeadObjectCommandOutput | null>(patience, signal, {
    name: objectName(Bucket, Key),
    action: "read",
    send: (options) => client.send(new sdk.HeadObjectCommand({ Bucket, Key }), options),
    on: { 404: () => null },
  });
  return found && (found.ContentLength ?? 0);
}

export interface Listed {
  readonly key: string;
  readonly size: number;
}

/** Every object whose key starts with `Prefix`, from all pages of the listing. */
export async function listObjects(s3: S3, Bucket: string, Prefix: string, signal: AbortSignal | undefined): Promise<Listed[]> {
  const name = objectName(Bucket, Prefix);
  const sizes = new Map<string, number>();
  const tokens = new Set<string | undefined>();
  for (let token: string | undefined; !tokens.has(token); ) {
    tokens.add(token);
    const input = { Bucket, Prefix, ContinuationToken: token };
    const page = await callS3(s3.patience, signal, {
      name,
      action: "listed",
      send: (options) => s3.client.send(new s3.sdk.ListObjectsV2Command(input), options),
    });
    for (const { Key, Size } of page.Contents ?? []) if (Key?.startsWith(Prefix)) sizes.set(Key, Size ?? 0);
    if (!page.IsTruncated) return [...sizes].map(([key, size]) => ({ key, size }));
    token = page.NextContinuationToken;
  }
  throw badReply(name, "a listing that cannot be followed to its end");
}
