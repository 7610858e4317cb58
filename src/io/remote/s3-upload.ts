import { stat } from "node:fs/promises";
import type { CompletedPart } from "@aws-sdk/client-s3";
import { onAbort } from "../../engine/interrupt/abort.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { PintailError } from "../../errors.js";
import { warn } from "../file-errors.js";
import { readBytes } from "../text/text-file.js";
import type { OnBytes } from "./objects.js";
import { mapConcurrently, type Patience } from "./requests.js";
import { callS3, objectName, type S3, type S3Call } from "./s3.js";

const MIB = 2 ** 20;
const LEAST_PART = 8 * MIB;
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;

/** What must hold of the key when the new object takes its place, and what to throw if it does not. */
export interface WriteCondition {
  readonly headers: { readonly IfMatch: string } | { readonly IfNoneMatch: "*" };
  readonly failure: PintailError;
}

export interface Upload {
  readonly s3: S3;
  readonly bucket: string;
  readonly key: string;
  readonly path: string;
  readonly condition?: WriteCondition;
  readonly signal: AbortSignal | undefined;
  readonly onBytes: OnBytes;
}

/** A server says nothing while it receives, so the timeout is allowed once more for each MiB. */
const sending = (patience: Patience, bytes: number): Patience => ({
  ...patience,
  timeout: patience.timeout * (1 + Math.floor(bytes / MIB)),
});

const LONGEST_TIDYING_MS = 10_000;

/** For tidying up, which the session's closing must not stop, and a silent server must not hold up for long. */
export const tidying = ({ timeout, retries }: Patience): Patience => ({
  timeout: Math.min(timeout, LONGEST_TIDYING_MS),
  retries,
});

const GRACE_MS = 1000;

/** For a request whose answer says what S3 now holds. An abort waits a moment for that answer. */
async function callWithGrace<T>(patience: Patience, signal: AbortSignal | undefined, request: S3Call<T>): Promise<T> {
  throwIfAborted(signal);
  const late = new AbortController();
  const unsubscribe = onAbort(signal, () => setTimeout(() => late.abort(signal?.reason), GRACE_MS).unref());
  return callS3(patience, late.signal, request).finally(unsubscribe);
}

/** Sends the request that makes the object appear. */
function commit({ s3, bucket, key, condition, signal }: Upload, bytes: number, send: S3Call<unknown>["send"]): Promise<unknown> {
  const name = objectName(bucket, key);
  let isUnanswered = false;
  const unmet = (): never => {
    // The condition also fails if an earlier try arrived, and only its answer was lost.
    const doubt = `"${name}" may or may not have been written: the connection failed, and the object has changed since.`;
    throw isUnanswered ? new PintailError("CONNECTION_FAILED", doubt) : condition?.failure;
  };
  const noting: typeof send = (options) =>
    send(options).catch((error) => {
      isUnanswered ||= error.$metadata?.httpStatusCode === undefined;
      throw error;
    });
  const request = { name, action: "written", send: noting, on: condition && { 412: unmet } } as const;
  return callWithGrace(sending(s3.patience, bytes), signal, request);
}

async function uploadParts(upload: Upload, size: number, UploadId: string | undefined): Promise<CompletedPart[]> {
  const { s3, bucket: Bucket, key: Key, path } = upload;
  const partSize = Math.max(LEAST_PART, Math.ceil(size / MOST_PARTS));
  const numbers = Array.from({ length: Math.ceil(size / partSize) }, (_, i) => i + 1);
  let sent = 0;
  const uploadPart = async (PartNumber: number, signal: AbortSignal): Promise<CompletedPart> => {
    const Body = await readBytes(path, (PartNumber - 1) * partSize, partSize);
    const { ETag, ChecksumCRC32 } = await callS3(sending(s3.patience, Body.length), signal, {
      name: objectName(Bucket, Key),
      action: "written",
      send: (options) => s3.client.send(new s3.sdk.UploadPartCommand({ Bucket, Key, UploadId, PartNumber, Body }), options),
    });
    sent += Body.length;
    upload.onBytes(sent, size);
    return { PartNumber, ETag, ChecksumCRC32 };
  };
  return mapConcurrently(numbers, upload.signal, uploadPart, PARTS_AT_ONCE);
}

async function uploadInParts(upload: Upload, size: number): Promise<void> {
  const { s3, bucket: Bucket, key: Key, condition, signal } = upload;
  const { sdk, client, patience } = s3;
  const about = { name: objectName(Bucket, Key), action: "written" } as const;
  // A client that adds a checksum to each part must announce that here.
  const ChecksumAlgorithm = (await client.config?.requestChecksumCalculation?.()) === "WHEN_SUPPORTED" ? "CRC32" : undefined;
  const { UploadId } = await callWithGrace(patience, signal, {
    ...about,
    send: (options) => client.send(new sdk.CreateMultipartUploadCommand({ Bucket, Key, ChecksumAlgorithm }), options),
  });
  try {
    const MultipartUpload = { Parts: await uploadParts(upload, size, UploadId) };
    const input = { Bucket, Key, UploadId, MultipartUpload, ...condition?.headers };
    await commit(upload, LEAST_PART, (options) => client.send(new sdk.CompleteMultipartUploadCommand(input), options));
  } catch (error) {
    await callS3<unknown>(tidying(patience), undefined, {
      ...about,
      send: (options) => client.send(new sdk.AbortMultipartUploadCommand({ Bucket, Key, UploadId }), options),
      on: { 404: () => null },
    }).catch(() => warn(`The failed upload to "${about.name}" could not be aborted, so its parts still take up space.`));
    throw error;
  }
}

/** Makes a local file the object's content. Until that has succeeded the old object stays, and a failed upload is aborted. */
export async function uploadFile(upload: Upload): Promise<void> {
  const { s3, bucket: Bucket, key: Key, path, condition } = upload;
  const { size } = await stat(path);
  if (size > LEAST_PART) return uploadInParts(upload, size);
  const input = { Bucket, Key, Body: await readBytes(path, 0, size), ...condition?.headers };
  await commit(upload, size, (options) => s3.client.send(new s3.sdk.PutObjectCommand(input), options));
  upload.onBytes(1, 1);
}
