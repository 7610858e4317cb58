// Programs for the compiler to check: chains of 30 steps on a frame of 300 columns.

const COLUMNS = 300;
const STEPS = 30;
// A column's type follows its number, so `c3`, `c6`, … are numbers.
const TYPES = ["number", "string | null", "Date"];

const numbers = (count) => Array.from({ length: count }, (_, i) => i);
const columns = numbers(COLUMNS).map((i) => `c${i}: ${TYPES[i % TYPES.length]}`);

const assign = (i) => `assign({ n${i}: (d) => d.col("c0").mul(${i}).add(d.col("c3")) })`;

/** Each takes the step's number, and uses columns that no other step removes. */
const KINDS = [
  assign,
  (i) => `filter((d) => d.col("c${3 * i}").gt(0))`,
  (i) => `rename({ columns: { c${100 + i}: "r${i}" } })`,
  (i) => `drop({ columns: ["c${150 + i}"] })`,
  (i) => `merge(lookup.rename({ columns: { label: "label${i}" } }), { on: "c0", how: "left" })`,
  (i) => `sortValues("c${i}")`,
  (i) => `astype({ c${200 + i}: "str" })`,
  (i) => `assign({ share${i}: (d) => d.col("c3").div(d.groupby("c1").col("c3").transform("sum")) })`,
  (i) => `dropna({ subset: ["c${i}"] })`,
  (i) => `fillna({ c${3 * i + 1}: "" })`,
];

const program = (step) => `import * as pt from "pintail";
declare const wide: pt.DataFrame<{ ${columns.join("; ")} }>;
declare const lookup: pt.DataFrame<{ c0: number; label: string }>;
const result = wide${numbers(STEPS)
  .map((i) => `\n  .${step(i)}`)
  .join("")};
export const total: number = await result.col("n0").sum();
export const records: { c299: Date }[] = await result.toRecords();
export const means = result.groupby("c1").agg({ mean: { column: "c3", aggfunc: "mean" } }).resetIndex();
`;

export const PROGRAMS = {
  "no steps": 'import * as pt from "pintail";\nexport const ids = pt.range(3).col("id");\n',
  "30 assigns": program(assign),
  "30 mixed steps": program((i) => KINDS[i % KINDS.length](i)),
};
