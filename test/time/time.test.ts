import * as pt from "pintail";
import { afterEach, describe, expect, test, vi } from "vitest";

const iso = async (values) => (await values.toList()).map((time) => time?.toISOString() ?? null);
// A column whose values the call cannot see, as a file's are.
const lazy = (values) => new pt.Series(values, { name: "when", dtype: "str" }).head(values.length);
const nanos = (...counts) => pt.toDatetime(new pt.Series(counts));

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe("text that is read when the query runs", () => {
  test.each([
    ["2001/01/01 00:47", "2001-01-01T00:47:00.000Z"],
    ["03/04/2024 1:02:03", "2024-03-04T01:02:03.000Z"],
    ["13.04.2024", "2024-04-13T00:00:00.000Z"],
    ["13-04-1850", "1850-04-13T00:00:00.000Z"],
    ["4 March 2024", "2024-03-04T00:00:00.000Z"],
    ["Jan 1, 2000", "2000-01-01T00:00:00.000Z"],
    ["1st Jan 2000 3:05 pm", "2000-01-01T15:05:00.000Z"],
    ["1969-12-31T23:59:59.500Z", "1969-12-31T23:59:59.500Z"],
  ])("%s is the same time alone and in a column", async (text, wanted) => {
    expect(pt.toDatetime(text).toISOString()).toBe(wanted);
    expect(await iso(pt.toDatetime(lazy([null, text])))).toEqual([null, wanted]);
  });

  test("the first row in the present order sets the day order", async () => {
    const texts = lazy(["03/05/2024", "13/04/2024"]);
    expect(await pt.toDatetime(texts.sortValues({ ascending: false })).dt.month.toList()).toEqual([4, 5]);
    await expect(pt.toDatetime(texts).toList()).rejects.toThrow(/"13\/04\/2024" in column "when".*"03\/05\/2024".*dayfirst/);
  });

  test("two-digit years keep one day order too", async () => {
    expect(await pt.toDatetime(lazy(["13/4/24", "3/5/24"])).dt.month.toList()).toEqual([4, 5]);
  });

  test("dayfirst never swaps an ISO date", async () => {
    expect(await pt.toDatetime(lazy(["2024-03-04"]), { dayfirst: true }).dt.month.toList()).toEqual([3]);
  });

  test("words and short years that the engine would accept are refused", async () => {
    const times = pt.toDatetime(lazy(["2001/01/01", "epoch", "infinity", "01/01/01", "2001/xyz/01"]), { errors: "coerce" });
    expect(await times.dt.year.toList()).toEqual([2001, null, null, null, null]);
  });

  test("an offset needs utc, also when errors are coerced", async () => {
    const texts = lazy(["2024-03-04T10:00:00+01:00", "2024-07-04T10:00:00-03:30"]);
    await expect(pt.toDatetime(texts, { errors: "coerce" }).toList()).rejects.toThrow(/\+01:00.*utc: true/);
    expect(await iso(pt.toDatetime(texts, { utc: true }))).toEqual(["2024-03-04T09:00:00.000Z", "2024-07-04T13:30:00.000Z"]);
  });

  test("rows that were filtered out first are not read", async () => {
    const texts = lazy(["nope", "2024-03-04"]);
    expect(await pt.toDatetime(texts.loc(texts.ne("nope"))).dt.day.toList()).toEqual([4]);
  });

  test("it works inside a group callback", async () => {
    const df = new pt.DataFrame({ k: ["a", "a", "b"], when: ["2024-03-04", "2024-05-06", "2024-01-02"] });
    const latest = df.groupby("k").agg({ month: (g) => pt.toDatetime(g.col("when")).dt.month.max() });
    expect(await latest.col("month").toList()).toEqual([5, 1]);
  });
});

describe("nanoseconds", () => {
  test("fields round down before 1970", async () => {
    const times = nanos(-1n, 1_999n);
    expect(await times.dt.year.toList()).toEqual([1969, 1970]);
    expect(await times.dt.microsecond.toList()).toEqual([999_999, 1]);
    expect(await iso(times.dt.floor("D"))).toEqual(["1969-12-31T00:00:00.000Z", "1970-01-01T00:00:00.000Z"]);
  });

  test("one nanosecond decides ceil, round and a bin", async () => {
    expect(await nanos(1n, 0n).dt.ceil("s").dt.second.toList()).toEqual([1, 0]);
    expect(await nanos(500_000_000n, 500_000_001n).dt.round("s").dt.second.toList()).toEqual([0, 1]);
    const s = new pt.Series([1, 2], { index: pt.toDatetime([0n, 1n]) });
    expect(await s.resample("h", { closed: "right" }).sum().toList()).toEqual([1, 2]);
    expect(await s.resample("7h", { closed: "right" }).sum().toList()).toEqual([1, 2]);
    expect(await s.resample("D", { closed: "right" }).sum().toList()).toEqual([1, 2]);
    expect(await s.atTime("00:00").toList()).toEqual([1]);
  });

  test("a change of zone keeps them", async () => {
    const local = nanos(-1n).dt.tzLocalize("Europe/Berlin");
    expect(await local.astype("str").toList()).toEqual(["1969-12-31 23:59:59.999999999+01:00"]);
    expect(await local.dt.tzConvert(null).astype("str").toList()).toEqual(["1969-12-31 22:59:59.999999999"]);
  });
});

describe("zones", () => {
  test.each(["UTC", "Pacific/Auckland"])(
    "daily bins of Berlin times are local midnights when the process is in %s",
    async (zone) => {
      vi.stubEnv("TZ", zone);
      const index = pt.dateRange("2024-03-30", "2024-04-01 23:00", { freq: "h", tz: "Europe/Berlin" });
      const sizes = new pt.Series(new Array(71).fill(1), { index }).resample("D").size();
      expect(await sizes.toList()).toEqual([24, 23, 24]);
      expect(await iso(sizes.index)).toEqual([
        "2024-03-29T23:00:00.000Z",
        "2024-03-30T23:00:00.000Z",
        "2024-03-31T22:00:00.000Z",
      ]);
    },
  );

  test("an error names the reading and the option", async () => {
    const localized = (text) => pt.toDatetime([text]).tzLocalize("Europe/Berlin").toList();
    await expect(localized("2024-03-31 02:30")).rejects.toThrow(/2024-03-31 02:30:00 is nonexistent.*shift_forward/);
    await expect(localized("2024-10-27 02:30")).rejects.toThrow(/2024-10-27 02:30:00 is ambiguous.*ambiguous: true/);
  });

  test("a Date given to dateRange is an instant", async () => {
    const times = pt.dateRange(new Date("2024-07-01T10:00Z"), { periods: 2, tz: "Europe/Berlin" });
    expect(await times.hour.toList()).toEqual([12, 12]);
  });
});

describe("resample", () => {
  const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-01", "2024-01-03"]) });

  test("dates can be resampled", async () => {
    const df = new pt.DataFrame({ day: ["1969-12-31", "1970-02-01"], x: [1, 2] }, { dtypes: { day: "date" } });
    expect(await df.resample("ME", { on: "day" }).col("x").sum().toList()).toEqual([1, 0, 2]);
  });

  test("an offset that has no effect is pointed out", async () => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    expect(await s.resample("D", { offset: "6h" }).sum().toList()).toEqual([1, 0, 2]);
    expect(warn.mock.calls[0][0]).toMatch(/offset does not move bins of "D".*"24h"/);
  });

  test("a rule that would make billions of bins is refused", async () => {
    await expect(s.resample("us").sum().toList()).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  test("a sum needs no window", () => {
    const df = new pt.DataFrame({ t: [new Date(0)], x: [1] });
    expect(df.resample("7h", { on: "t" }).sum().toSQL()).not.toMatch(/ over \(/);
  });
});

describe("bad arguments", () => {
  const times = pt.toDatetime(new pt.Series(["2024-01-01"]));

  test.each([
    ["M", "ME"],
    ["2H", "2h"],
    ["15T", "15min"],
    ["Q-DEC", "QE-DEC"],
    ["AS", "YS"],
  ])("the old alias %s names %s", (old, current) => {
    expect(() => pt.dateRange("2024", { periods: 2, freq: old })).toThrow(`write "${current}"`);
  });

  test.each([
    [() => times.dt.floor("ME"), /fixed frequency/],
    [() => times.dt.floor(5 as never), /freq must be a frequency/],
    [() => times.dt.strftime("%Q"), /"%Q", which is not a directive/],
    [() => times.dt.dayName({ locale: "de" } as never), /no option "locale"/],
    [() => times.dt.tzLocalize(undefined as never), /tz must be a string/],
    [() => new pt.Index([1]).year, /year needs datetimes or periods, but the index has dtype int64/],
    [() => new pt.Series(["a"], { name: "k" }).dt, /dt needs datetimes, timedeltas or periods, but column "k" has dtype str/],
    [() => pt.toDatetime("2024", { format: "%Y %y" }), /same field twice/],
    [() => pt.toDatetime(new Set() as never), /toDatetime takes/],
    [() => pt.toDatetime(20240304, { format: "%Y-%m-%d" }), /Cannot read "20240304"/],
    [() => pt.toDatetime(1e300), /Cannot read/],
    [() => pt.toTimedelta("1 month"), /"1 month" as a timedelta/],
    [() => pt.dateRange("2024", { periods: 1e9, freq: "YS" }), /fewer periods/],
    [() => pt.dateRange("2024", { periods: 1e12, tz: "Europe/Berlin" }), /fewer periods/],
  ])("%#: a PintailError says what is wrong", (attempt, message) => {
    expect(attempt).toThrow(pt.PintailError);
    expect(attempt).toThrow(message);
  });
});

test("a timedelta too long to hold is never read as a shorter one", async () => {
  const texts = lazy(["99999999999999999999us", "9999999999999:00:00", "999999999999 days", "1s"]);
  expect(await pt.toTimedelta(texts, { errors: "coerce" }).toList()).toEqual([null, null, null, 1000]);
});
