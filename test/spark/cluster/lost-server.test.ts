import * as pt from "pintail";
import { expect, onTestFinished } from "vitest";
import { freePort, startServer } from "../../../scripts/spark/server.mjs";
import { failure, fullTest } from "./sessions.js";

fullTest("a server lost in mid-stream is an error, and never a short result", async () => {
  const server = await startServer({ port: await freePort(), memory: "1g" });
  onTestFinished(() => server.stop());
  const session = await pt.connect(server.url);
  onTestFinished(() => session.close());
  let seen = 0;
  const read = async () => {
    for await (const batch of session.range(5_000_000).batches()) {
      if (!seen) await server.stop("SIGKILL");
      seen += batch.length;
    }
  };
  expect(await failure(read())).toMatchObject({ code: "CONNECTION_FAILED" });
  expect(seen).toBeGreaterThan(0);
  expect(seen).toBeLessThan(5_000_000);
});
