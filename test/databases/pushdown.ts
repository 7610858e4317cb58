import * as pt from "pintail";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { type Backend, sentBy } from "./backend.js";

const TEXTS = [
  "kit",
  "KIT",
  "kit ",
  "Kit",
  "kitten",
  "",
  " ",
  "a_b",
  "a%b",
  "B",
  "é",
  "e",
  "É",
  "ß",
  "ss",
  "5",
  "10",
  "\uffee",
  "😀",
  "a'b",
];
const INTEGERS = [0, 1, -1, 7, 100, 9007199254740992n, 9007199254740993n, -9223372036854775807n];
const FLOATS = [0, 0.1, 0.30000000000000004, -2.5, 7, 16777217.25, 1e300];
const MONEY = [0, 0.1, 1.25, -1.25, 7, 1.255];
const DAYS = ["0042-05-06", "1969-12-31", "2021-03-14", "2021-03-15"];
const TIMES = ["1969-12-31 23:59:59.999999", "2021-03-14 02:30:00", "2021-03-14 02:30:00.000001", "2021-03-14 00:00:00"];

/** Each column's values, and its type on PostgreSQL, MySQL and SQLite. `odd` are values that only one of them has. */
const COLUMNS = {
  n: { values: INTEGERS, types: ["bigint", "bigint", "integer"] },
  small: { values: [0, 1, 7, -3], types: ["smallint", "tinyint(1)", "int"], sought: [...INTEGERS, 0.5, 1e30] },
  x: { values: FLOATS, types: ["float8", "double", "real"], odd: ["NaN"] },
  single: { values: FLOATS.slice(0, -1), types: ["real", "float", "numeric"], odd: ["NaN"] },
  money: { values: MONEY.slice(0, -1), types: ["numeric(8,2)", "decimal(8,2)", "decimal(8,2)"], odd: ["NaN"], sought: MONEY },
  flag: { values: [0, 1], types: ["boolean", "bit(1)", "boolean"], sought: [true, false] },
  folded: { values: TEXTS, types: ["text collate folding", "varchar(9) collate utf8mb4_general_ci", "text collate nocase"] },
  english: {
    values: TEXTS,
    types: ['varchar(9) collate "en-US-x-icu"', "text collate utf8mb4_unicode_ci", "text collate rtrim"],
  },
  fixed: {
    values: TEXTS.slice(0, 12),
    types: ["char(6)", "char(6) character set latin1", "char(6)"],
    sought: [...TEXTS, "kit   "],
  },
  day: { values: DAYS, types: ["date", "date", "date"], odd: [undefined, "0000-00-00"], sought: [...DAYS, ...TIMES] },
  moment: { values: TIMES, types: ["timestamptz", "datetime(6)", "timestamp"], odd: [undefined, "2021-00-14 00:00:00"] },
};

async function fill({ name, run }: Backend, table: string, key: string, random: ReturnType<typeof seeded>) {
  const which = ["postgres", "mysql", "sqlite"].indexOf(name);
  const entries = Object.entries(COLUMNS) as [string, { values: unknown[]; types: string[]; odd?: string[] }][];
  const literal = (label, value) =>
    value === null || (label === "flag" && name === "mysql") ? String(value) : `'${String(value).replace("'", "''")}'`;
  const rows = Array.from({ length: 60 }, (_, i) => [
    (i * 37) % 61,
    ...entries.map(([label, { values, odd }]) => literal(label, random.pick([...values, null, odd?.[which] ?? null]))),
  ]);
  await run(
    `create table ${table} (id int ${key}, ${entries.map(([label, { types }]) => `${label} ${types[which]}`)})`,
    ...["n", "folded", "day"].map((label) => `create index ${table}_${label} on ${table} (${label})`),
    `insert into ${table} values ${rows.map((row) => `(${row})`)}`,
  );
}

/** The text of a random test on `d`. */
function condition(random: ReturnType<typeof seeded>, depth: number): string {
  const choice = depth ? random.int(6) : 5;
  if (choice < 3) return `${condition(random, depth - 1)}.${choice ? "or" : "and"}(${condition(random, depth - 1)})`;
  if (choice === 3) return `${condition(random, depth - 1)}.not()`;
  const [label, { values, sought = values }] = random.pick(Object.entries(COLUMNS)) as [
    string,
    { values: any[]; sought?: any[] },
  ];
  const value = () => {
    const picked = random.pick(sought);
    return typeof picked === "bigint" ? `${picked}n` : JSON.stringify(picked);
  };
  const tests = [
    ...["eq", "ne", "lt", "le", "gt", "ge"].map((op) => `${op}(${value()})`),
    `isin([${value()}, ${value()}${random.pick(["", ", null"])}])`,
    `between(${value()}, ${value()})`,
    random.pick(["isna()", "notna()"]),
    ...(values.includes("kit") ? [`str.startswith(${value()})`] : []),
  ];
  return `d.col("${label}").${random.pick(tests)}`;
}

function program(random: ReturnType<typeof seeded>): string {
  const filter = () => `.filter((d) => ${condition(random, random.int(3))})`;
  const steps = [
    filter,
    filter,
    () => `.head(${random.int(20)})`,
    () => `.iloc(pt.slice(${random.int(5)}, ${random.int(30)}))`,
    () => `.tail(${random.int(20)})`,
    () => '.sortValues("x")',
    () => '.assign({ run: (d) => d.col("id").cumsum() })',
    () => ".resetIndex({ drop: true })",
  ];
  const chain = () => `t${filter()}${Array.from({ length: random.int(3) }, () => random.pick(steps)()).join("")}`;
  return random.pick([
    chain,
    chain,
    () => `t${random.pick(steps)()}${filter()}`,
    () => `pt.concat([${chain()}.col("id"), ${chain()}.col("id")]).toFrame()`,
    () => `${chain()}.groupby("folded").agg({ id: "sum" })`,
  ])();
}

/** Random programs give the same rows, order and index on the server's table as on a copy that the engine holds. */
export function pushdownSuite(backend: Backend, runs: number) {
  test.each([
    ["keyed", "primary key"],
    ["unkeyed", ""],
  ])("pushdown changes no answer on a table that is %s", async (table, key) => {
    const random = seeded(Number(process.env.PROPERTY_SEED ?? 16) + key.length);
    if (backend.name === "postgres")
      await backend.run(
        "create collation if not exists folding (provider = icu, locale = 'und-u-ks-level1', deterministic = false)",
      );
    await fill(backend, table, key, random);
    const lazy = await pt.readTable(table, { con: backend.con });
    const copy = pt.fromLocal(await lazy.collect());
    const count = Number(process.env.PROPERTY_RUNS ?? runs);
    let pushed = 0;
    for (let i = 0; i < count; i++) {
      const [text, index] = [program(random), random.int(2) === 0];
      const build = new Function("pt", "t", `return ${text}`);
      const answer = (frame) => build(pt, frame).toRecords({ index, int64: "bigint" });
      expect(await answer(lazy), text).toEqual(await answer(copy));
      pushed += Number(/ where | limit /.test(await sentBy(build(pt, lazy))));
    }
    expect(pushed).toBeGreaterThan(count / 4);
  });
}
