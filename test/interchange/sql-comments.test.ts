import * as pt from "pintail";
import { expect, test } from "vitest";

test("block comments nest", async () => {
  expect(await (await pt.sql`select /* a /* b */ ${2}; */ ${1} as a`).toRecords()).toEqual([{ a: 1 }]);
  expect(await (await pt.sql`select /* a /* b */ it's */ ${1} as a, '/*' as b`).toRecords()).toEqual([{ a: 1, b: "/*" }]);
});

test("a carriage return ends a line comment", async () => {
  expect(await (await pt.readSql("select -- note\r? as a", { params: [1] })).toRecords()).toEqual([{ a: 1 }]);
});

test("a comment that never closes is refused", async () => {
  await expect(pt.sql`select 1 /* a /* b */`).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
});
