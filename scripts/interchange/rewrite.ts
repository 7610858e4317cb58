// Reads files and writes each as Parquet and as Feather, for record.py to check: rewrite.ts FOLDER FILE…
import { basename, join } from "node:path";
import * as pt from "pintail";

const [folder, ...paths] = process.argv.slice(2);

for (const path of paths) {
  const frame = await (path.endsWith(".parquet") ? pt.readParquet(path) : pt.readIpc(path));
  await frame.toParquet(join(folder, `${basename(path)}.parquet`));
  await frame.toIpc(join(folder, `${basename(path)}.feather`), { compression: "lz4" });
  if (basename(path) === "named.parquet") await frame.toParquet(join(folder, "parts"), { partitionCols: "n" });
}
