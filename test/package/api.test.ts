import { expect, test } from "vitest";
import { publicApi } from "./public-api.js";

// After a deliberate change, `npm run api:update` rewrites the snapshot. A line that went or changed may break users.
test("the public API is as the snapshot records it", async () => {
  await expect(publicApi()).toMatchFileSnapshot("../snapshots/public-api.txt");
});
