import * as pt from "pintail";
import { expect, test } from "vitest";

test("windows and resamplers refuse options that they would drop", () => {
  const timed = new pt.DataFrame({ v: [1, 3] }, { index: pt.dateRange("2024-01-01", { periods: 2 }) });
  const windows = [timed.rolling(2), timed.expanding(), timed.ewm({ alpha: 0.5 }), timed.resample("D")];
  for (const window of windows) {
    expect(() => window.agg("mean", { ddof: 0 })).toThrow(/no option "ddof"/);
    expect(() => window.col("v", { ddof: 0 })).toThrow(/no option "ddof"/);
  }
});
