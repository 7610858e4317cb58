import * as pt from "pintail";
import { questions } from "../h2o/questions.mjs";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const spark = await pt.connect(settings.remote);
await spark.use(async () => {
  const read = await pt.readParquet(settings.files.x);
  const x = settings.inMemory ? await read.cache() : read;
  await measureFrames(Object.fromEntries(Object.entries(questions.groupby).map(([name, ask]) => [name, () => ask(() => x)])));
});
await spark.close();
