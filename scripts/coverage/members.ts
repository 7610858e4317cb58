import { readFileSync } from "node:fs";
import * as pt from "pintail";

/** A row of members.tsv: a pandas member that pintail promises, with its exact call. */
export interface Member {
  readonly owner: string;
  readonly pandas: string;
  readonly call: string;
  /** When it gives a promise; empty if never. */
  readonly promise: string;
  readonly name: string;
  readonly options: readonly string[];
}

export function readTable(file: string): string[][] {
  const lines = readFileSync(`scripts/coverage/${file}`, "utf8").trimEnd().split("\n");
  return lines.slice(1).map((line) => line.split("\t"));
}

export const MEMBERS: readonly Member[] = readTable("members.tsv").map(([owner, pandas, call, promise = ""]) => ({
  owner,
  pandas,
  call,
  promise,
  name: call.split("(")[0],
  options: /\{(.*)\}/.exec(call)?.[1].split(", ") ?? [],
}));

const frame = new pt.DataFrame({ k: ["a"], x: [1], t: [new Date(0)] });
const [k, x, t] = [frame.col("k"), frame.col("x"), frame.col("t")];

/** For each owner, an object that has its members. */
export const OWNERS: Readonly<Record<string, object>> = {
  DataFrame: frame,
  Series: x,
  Index: frame.index,
  MultiIndex: frame.setIndex(["k", "x"]).index,
  DatetimeIndex: frame.setIndex("t").index,
  DataFrameGroupBy: frame.groupby("k"),
  SeriesGroupBy: x.groupby(k),
  Rolling: x.rolling(1),
  Expanding: x.expanding(),
  Ewm: x.ewm({ span: 2 }),
  Resampler: frame.resample("D", { on: "t" }),
  "Series.str": k.str,
  "Series.dt": t.dt,
  "Series.cat": k.astype("category").cat,
  pt,
};

/** The object that holds a member: an instance, or for `MultiIndex.fromArrays` and the like, the class. */
export function holderOf(owner: string, name: string): object | undefined {
  const statics = { MultiIndex: pt.MultiIndex, DataFrame: pt.DataFrame }[owner];
  return [OWNERS[owner], statics].find(
    (holder) => holder && name in holder && (holder !== statics || Object.hasOwn(holder, name)),
  );
}

export const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
