import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { seeded } from "../support/random.js";
import { ENTRY_POINTS, expectAgreement, SPELLINGS } from "./entry-points.js";

const { file } = files();
const MIXED = { format: "mixed", utc: true, errors: "coerce" } as const;

describe("one grammar", () => {
  const SAMPLE = ["05SEP2014", "13-JAN-70", "1/13/2024 3:04\u202fPM", "Sat Jan 13 15:04:05 -0500 2024", "2024-02-30"];
  const sample = SPELLINGS.filter(([text]) => SAMPLE.includes(text));

  test.each(Object.keys(ENTRY_POINTS))("%s reads as pandas does", async (name) => {
    expect(sample).toHaveLength(SAMPLE.length);
    await expectAgreement(name, sample, file);
  });

  test("the engine reads every spelling as pandas does", async () => {
    expect(await pt.toDatetime(new pt.Series(SPELLINGS.map(([text]) => text)), MIXED).toList()).toEqual(
      SPELLINGS.map(([, time]) => time),
    );
  });

  test.each(["2024-01-13 20:04", "2024-01-13 10:04:05.123456", "2024-01-13T10:04:05.1-05:30", "Sat, 13 Jan 24 3:04 PM +01"])(
    "the engine and JavaScript agree on misspellings of %s",
    async (model) => {
      const random = seeded(7);
      const pick = (text: string) => random.int(text.length);
      const MARKS = "0123456789 24-+:.,/TZe_";
      const misspelt = (text: string) => [...text].toSpliced(pick(text), pick("123"), MARKS[pick(MARKS)]).join("");
      const texts = [model, ...Array.from({ length: 600 }, (_, i) => (i % 2 ? misspelt(model) : misspelt(misspelt(model))))];
      expect(await pt.toDatetime(new pt.Series(texts), MIXED).toList()).toEqual(texts.map((text) => pt.toDatetime(text, MIXED)));
    },
  );

  test("an offset after GMT has its usual sign, and one that pandas reverses is refused", () => {
    expect(pt.toDatetime("Sat Jan 13 2024 15:04:05 GMT+0100 (Central European Standard Time)")).toEqual(
      new Date("2024-01-13T14:04:05Z"),
    );
    expect(() => pt.toDatetime("2024/01/13 3:04:05 PM GMT+1")).toThrow(/Cannot read/);
  });

  test("astype sees an offset in any spelling", async () => {
    const texts = new pt.Series(["13 Jan 2024 3:04 PM GMT", "13 Jan 2024 3:04 PM"]);
    expect(await texts.astype("datetime64[Asia/Tokyo]").toList()).toEqual([
      new Date("2024-01-13T15:04Z"),
      new Date("2024-01-13T06:04Z"),
    ]);
    await expect(texts.astype("datetime64").toList()).rejects.toMatchObject(failure("INVALID_VALUE", /PM GMT/));
  });
});

test("the first value of a long cached column sets the day order, until the rows are sorted or filtered", async () => {
  const texts = await new pt.Series(["13/01/2024", ...Array.from({ length: 25_000 }, () => "02/01/2024")]).cache();
  const months = (series) => pt.toDatetime(series, { errors: "coerce" }).dt.month.unique().toList();
  expect(await months(texts)).toEqual([1]);
  expect(await months(texts.iloc(pt.slice(1)))).toEqual([2]);
  expect(await months(texts.sortValues())).toEqual([2, null]);
});

describe("dates in files", () => {
  const dates = async (...texts: string[]) =>
    (await pt.readCsv(file(["d", ...texts].join("\n")), { parseDates: ["d"] })).col("d").toList();

  test("the clock and the separators may vary, but not the order of the date's fields", async () => {
    expect(await dates("1/2/2024 3:04 PM", "1-13-2024", "1/14/2024 15:04:05.5")).toEqual(
      ["2024-01-02T15:04Z", "2024-01-13", "2024-01-14T15:04:05.5Z"].map((text) => new Date(text)),
    );
    await expect(dates("1/13/2024", "2024-01-14")).rejects.toThrow(/"2024-01-14".*written like "1\/13\/2024"/);
    await expect(dates("99/01/13", "01/02/13")).rejects.toThrow(/"01\/02\/13"/);
  });

  test("a first value that is no date is not called unlike itself", async () => {
    await expect(dates("2024-02-30")).rejects.toThrow(/"2024-02-30" in column "d" is not a date in a known format/);
  });

  test("JSON's counts since 1970 may have fractions", async () => {
    const frame = await pt.readJson(file('[{"t":1700000000.5},{"t":1700000001},{"t":-0.25},{"t":1.7e9}]'), {
      convertDates: ["t"],
    });
    expect(await frame.col("t").toList()).toEqual(
      [1700000000500, 1700000001000, -250, 1700000000000].map((millis) => new Date(millis)),
    );
  });
});
