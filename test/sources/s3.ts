import { randomUUID } from "node:crypto";
import { type IncomingMessage, request as send } from "node:http";
import * as aws from "@aws-sdk/client-s3";
import { afterAll, afterEach, inject } from "vitest";
import { type Handler, webServer } from "../places/server.js";

/** A new bucket on the test server, behind a proxy that can fail requests. Call it at the top of a test file. */
export async function bucket() {
  const settings = inject("s3" as never) as any;
  const [client, Bucket] = [new aws.S3Client(settings), `test-${randomUUID()}`];
  afterAll(() => client.destroy());
  await client.send(new aws.CreateBucketCommand({ Bucket }));

  const traffic = { received: 0 };
  /** Passes a request on. `tail` is added to its query. */
  const forward =
    (tail = ""): Handler =>
    (request, response) => {
      const onward = send(
        settings.endpoint + request.url + tail,
        { method: request.method, headers: request.headers },
        (answer) => {
          answer.on("data", (bytes) => (traffic.received += bytes.length));
          answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
        },
      );
      request.on("error", () => onward.destroy()).pipe(onward.on("error", () => response.destroy()));
    };
  const proxy = await webServer();
  /** Until the test ends, `handler` answers the requests whose method and address fit. */
  const intercept = (pattern: RegExp, handler: Handler) => {
    const fits = ({ method, url }: IncomingMessage) => pattern.test(`${method} ${url}`);
    proxy.serve("*", (request, response) => (fits(request) ? handler : forward())(request, response));
  };
  proxy.serve("*", forward());
  afterEach(() => void proxy.serve("*", forward()));

  return {
    client,
    settings,
    traffic,
    forward,
    intercept,
    requests: proxy.requests,
    options: { storageOptions: { ...settings, endpoint: proxy.origin, retries: 0 } },
    at: (key: string) => `s3://${Bucket}/${key}`,
    put: (Key: string, Body: string | Uint8Array) =>
      client.send(new aws.PutObjectCommand({ Bucket, Key, Body: Buffer.from(Body) })),
    text: async (Key: string) => (await client.send(new aws.GetObjectCommand({ Bucket, Key }))).Body!.transformToString(),
    keys: async (Prefix: string) =>
      ((await client.send(new aws.ListObjectsV2Command({ Bucket, Prefix }))).Contents ?? []).map(({ Key }) => Key!),
    openUploads: async () => (await client.send(new aws.ListMultipartUploadsCommand({ Bucket }))).Uploads ?? [],
  };
}

/** Answers with one of S3's errors, once the request has been received. */
export const s3Error =
  (status: number, code: string, details = ""): Handler =>
  (request, response) =>
    request.resume().on("end", () => response.writeHead(status).end(`<Error><Code>${code}</Code>${details}</Error>`));
