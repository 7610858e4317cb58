import { randomUUID } from "node:crypto";
import { resolve } from "node:path";
import { pythonWith } from "../venv.mjs";
import { freePort, HOST, startService } from "./service.mjs";

/** moto's S3 server, which keeps its objects in memory. `settings` serve as `storageOptions`, and for an `S3Client`. */
export async function startS3() {
  // Compiling every service's module would take longer than the tests.
  const python = pythonWith(resolve(".venv-s3"), "scripts/sources/requirements-s3.txt", ["--no-compile", "--no-deps"]);
  const port = await freePort();
  const endpoint = `http://${HOST}:${port}`;
  const stop = await startService({
    name: "moto",
    command: python,
    args: ["-m", "moto.server", "--host", HOST, "--port", String(port)],
    options: { env: { ...process.env, AWS_EC2_METADATA_DISABLED: "true" } },
    connect: async () => (await fetch(`${endpoint}/moto-api/`)).arrayBuffer(),
  });
  // With these given, the SDK looks for no credentials and no region of its own.
  const credentials = { accessKeyId: "PINTAILTESTKEY", secretAccessKey: randomUUID(), sessionToken: randomUUID() };
  return { settings: { endpoint, region: "us-east-1", credentials, forcePathStyle: true }, stop };
}
