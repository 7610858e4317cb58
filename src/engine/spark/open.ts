import { PintailError } from "../../errors.js";
import { spark } from "../../sql/spark/dialect.js";
import type { Engine } from "../engine.js";
import { Runtime } from "../session/runtime.js";
import { refuseDuckDBSettings, type SessionSettings } from "../session/settings.js";
import { parseAddress } from "./address.js";
import { clusterStorage } from "./storage/index.js";

/** Connects to a Spark Connect server. gRPC loads here, so that a program that stays on DuckDB does not need it. */
async function openSpark(connectionString: string): Promise<Engine> {
  const address = parseAddress(connectionString);
  const [{ SparkChannel }, { SparkEngine }] = await Promise.all([import("./channel.js"), import("./engine.js")]).catch(
    (cause) => {
      if (!/MODULE_NOT_FOUND$/.test(cause?.code)) throw cause;
      throw new PintailError("MISSING_PACKAGE", "Spark needs two optional packages: npm install @grpc/grpc-js protobufjs", {
        cause,
      });
    },
  );
  const engine = new SparkEngine(new SparkChannel(address));
  try {
    await engine.start();
    return engine;
  } catch (error) {
    await engine.close();
    throw error;
  }
}

/** A session on a Spark cluster. */
export function sparkRuntime(connectionString: string, settings: SessionSettings): Runtime {
  refuseDuckDBSettings(settings, "A Spark cluster has its own settings.");
  return new Runtime({ dialect: spark, open: () => openSpark(connectionString), storage: clusterStorage }, settings);
}
