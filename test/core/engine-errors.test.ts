import * as pt from "pintail";
import { expect, test } from "vitest";

test.each(["Permission denied", "out of range", "No space left on device"])(
  "the value %j does not decide the code",
  async (text) => {
    const frame = await pt.sql`select cast(x as integer) as n from ${new pt.DataFrame({ x: [text] })}`;
    await expect(frame.toRecords()).rejects.toMatchObject({ code: "INVALID_VALUE", message: expect.stringContaining(text) });
  },
);
