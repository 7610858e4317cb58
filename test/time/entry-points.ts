import * as pt from "pintail";
import { expect } from "vitest";
import { decode, familyCases } from "../parity/recorded.js";

// Every place that takes a date as text must read it as pandas' to_datetime does.

/** Each recorded spelling with pandas' time, which is null where pandas refuses it. */
export const SPELLINGS: [string, Date | null][] = familyCases("date-spellings").flatMap(({ pintail, expected }) => {
  const quoted = /^pt\.toDatetime\((".*")\)$/.exec(pintail)?.[1];
  return quoted ? [[JSON.parse(quoted), expected.kind === "error" ? null : decode(expected.data)]] : [];
});

const UTC = "datetime64[UTC]";
const first = async (series) => (await series.toList())[0];
const inUtc = (time: Date) => pt.toDatetime([time], { utc: true });
/** The time, if `found` says that the text matched it. */
const matched = async (time: Date, found) => ((await found) ? time : null);

/** Each is given the text, and the time that it should turn out to be. */
export const ENTRY_POINTS: Record<string, (text: string, time: Date, file: (content: string) => string) => unknown> = {
  toDatetime: (text) => first(pt.toDatetime(new pt.Series([text]), { utc: true })),
  "toDatetime after cache": async (text) => first(pt.toDatetime(await new pt.Series([text]).cache(), { utc: true })),
  astype: (text) => first(new pt.Series([text]).astype(UTC)),
  constructor: (text) => first(new pt.Series([text], { dtype: UTC })),
  comparison: (text, time) => matched(time, first(inUtc(time).toSeries().eq(text))),
  loc: (text, time) => matched(time, first(new pt.Series([true], { index: inUtc(time) }).loc([text]))),
  slice: (text, time) => matched(time, first(new pt.Series([true], { index: inUtc(time) }).loc(pt.slice(text, text)))),
  xs: (text, time) => {
    const index = pt.MultiIndex.fromArrays([["n"], inUtc(time)]);
    return matched(time, first(new pt.Series([true], { index }).xs(text, { level: 1 })));
  },
  dateRange: (text) => first(pt.dateRange({ start: text, periods: 1 })),
  parseDates: async (text, _, file) => {
    const frame = await pt.readCsv(file(`k,d\n1,"${text}"\n`), { parseDates: ["d"], dayfirst: false });
    return first(frame.col("d"));
  },
  convertDates: async (text, _, file) => {
    const frame = await pt.readJson(file(JSON.stringify([{ d: text }])), { convertDates: ["d"], dayfirst: false });
    return first(frame.col("d"));
  },
};

/** An entry point must give pandas' time. Where pandas has none, it must throw a PintailError or match nothing. */
export async function expectAgreement(
  name: string,
  spellings: typeof SPELLINGS,
  file: (content: string) => string,
): Promise<void> {
  // In JSON, numbers count from 1970.
  const tried = spellings.filter(([text]) => name !== "convertDates" || !/^[\d.]+$/.test(text));
  const found: unknown[] = [];
  for (const [text, time] of tried) {
    try {
      found.push([text, await ENTRY_POINTS[name](text, time ?? new Date("2024-01-13"), file)]);
    } catch (error) {
      if (!(error instanceof pt.PintailError)) throw error;
      found.push([text, null]);
    }
  }
  expect(found).toEqual(tried);
}
