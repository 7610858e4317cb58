import * as pt from "pintail";
import { expect, onTestFinished, test } from "vitest";
import { files } from "../support/files.js";
import { collectUntil } from "../support/garbage.js";
import { leftovers, sample } from "./formats.js";
import { file, webServer } from "./server.js";

const { at } = files();
const web = await webServer();

test("a copy goes when its rows are stored, or else with its frame", async () => {
  const session = await pt.connect({ tempDirectory: at("temp") });
  onTestFinished(() => session.close());
  const stored = await session.readIpc(await sample().toIpc());
  await stored.toParquet();
  expect(leftovers(at("temp"))).toEqual([]);
  const held = [
    (await session.readParquet(await sample().toParquet())).col("id"),
    (await session.readCsv(Buffer.from("id\n6\n"))).col("id"),
    (await session.readParquet(web.serve("/ids", file(await pt.range(9000).toParquet())))).col("id").tail(1),
  ];
  let rounds = 0;
  await collectUntil(() => ++rounds === 2);
  expect(await pt.concat(held).toList()).toEqual([1, 2, 3, 6, 8999]);
  held.length = 0;
  expect(await collectUntil(() => !leftovers(at("temp")).length)).toBe(true);
});
