import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { javaReplacement, replaceAllPattern, searchPattern, tookPartPattern } from "../../src/sql/spark/passes/java-pattern.js";
import texts from "../../src/sql/template-texts.js";
import { families, familyCases } from "../parity/recorded.js";
import { GAPS, gapOf } from "./gaps.js";

const sql = (frame) => frame.toSQL({ dialect: "spark" });
const sales = () => new pt.DataFrame({ k: ["a", "b"], n: [1, 2], x: [0.5, null] });

describe("templates", () => {
  test("none goes through the session's time zone", () => {
    const zoned = /\b(date_trunc|date_format|to_timestamp|timestampdiff|timestampadd|(from|to)_utc_timestamp)\(/;
    expect(Object.entries(texts.spark).filter(([, [, text]]) => zoned.test(text))).toEqual([]);
  });
});

describe("toSQL, with no cluster", () => {
  test("a group-by", () => {
    expect(sql(sales().groupby("k").agg({ n: "sum", x: "mean" }))).toMatchInlineSnapshot(`
      "select
        k,
        coalesce(coalesce(try_cast(try_sum(n) as bigint), if(count(n) > 0, raise_error('pintail[OUT_OF_RANGE:A sum overflows its dtype. Cast to a wider one first.]pintail'), null)), 0) as n,
        avg(x) as x
      from (values ('a', 1L, 0.5D), ('b', 2, null)) as data (k, n, x)
      group by k
      order by k"
    `);
  });

  test("overflow and division by zero need no ANSI mode", () => {
    const df = sales();
    const small = df.col("n").astype("uint8");
    expect(sql(df.assign({ sum: df.col("n").add(1), ratio: df.col("x").div(df.col("n")) }))).toMatchInlineSnapshot(`
      "select
        k,
        n,
        x,
        coalesce(try_add(n, 1), if(true, raise_error('pintail[OUT_OF_RANGE:A value overflows its dtype. Cast to a wider one first.]pintail'), null)) as sum,
        nanvl(case when cast(n as double) = 0 then x * pow(cast(n as double), -1) else x / cast(n as double) end, null) as ratio
      from (values ('a', 1L, 0.5D, 0L), ('b', 2, null, 1)) as data (k, n, x, row_pos)
      order by row_pos"
    `);
    expect(sql(small.sub(1))).toContain("try_subtract");
  });

  test("times need no session zone", () => {
    const times = new pt.Series([new Date("2020-03-08T02:30:00Z")]);
    expect(sql(times.dt.strftime("%d %H:%M"))).toMatchInlineSnapshot(`
      "select case when value is not null then format_string('%02d %02d:%02d', cast(date_part('day', value) as bigint), cast(date_part('hour', value) as bigint), cast(date_part('minute', value) as bigint)) end as value
      from (values (timestamp_ntz '2020-03-08 02:30:00', 0L)) as data (value, row_pos)
      order by row_pos"
    `);
  });

  test("a backward fill grows its frame, since Spark recomputes one that shrinks", () => {
    expect(sql(sales().col("x").bfill())).toMatchInlineSnapshot(`
      "select min_by(x, case when x is not null then row_pos end) over (order by row_pos desc rows between unbounded preceding and current row) as x
      from (values (0.5D, 0L), (null, 1)) as data (x, row_pos)
      order by row_pos"
    `);
  });

  test("no DISTINCT is taken over a window", () => {
    expect(sql(sales().groupby("k").col("n").transform("nunique"))).toMatchInlineSnapshot(`
      "with data as (
        select
          k,
          row_pos,
          case when cast(row_number() over (partition by k, n order by 0L) as bigint) = 1 then 1L end as row_number
        from (values ('a', 1L, 0L), ('b', 2, 1)) as data (k, n, row_pos)
      )
      select count(row_number) over (partition by k) as n
      from data
      order by row_pos"
    `);
  });

  test("an open slice is a filter", () => {
    const text = sql(sales().sortValues("x").tail(-1));
    expect(text).toContain("row_number()");
    expect(text).not.toContain("offset");
  });

  test("only a value that is much reused is fenced against filters", () => {
    const doubled = (times) => Array.from({ length: times }).reduce((s) => s.add(s), sales().col("x"));
    expect(sql(doubled(3))).not.toContain("spark_partition_id");
    expect(sql(doubled(30))).toContain("spark_partition_id");
  });

  test("times of no given format take a statement that Spark can analyse", () => {
    const text = sql(pt.toDatetime(pt.range(3).col("id").astype("str")));
    expect(text.match(/ as \(\n/g).length).toBeLessThan(15);
    expect(text.length).toBeLessThan(20_000);
  });

  test("labels and text stay as they are", () => {
    const df = new pt.DataFrame({ "a`b": [`it's \\ \${env:HOME}`], order: [1] });
    expect(sql(df)).toMatchInlineSnapshot(`
      "select \`a\`\`b\`, \`order\`
      from (values ('it\\'s \\\\ $\\{env:HOME}', 1L, 0L)) as data (\`a\`\`b\`, \`order\`, row_pos)
      order by row_pos"
    `);
  });

  test("a gap is refused by name", () => {
    const refusal = { code: "UNSUPPORTED", message: "The normal form NFC is not on Spark." };
    expect(() => sql(sales().col("k").str.normalize("NFC"))).toThrow(expect.objectContaining(refusal));
  });
});

describe("patterns for Java", () => {
  test.each([
    ["^a$", String.raw`(?du)^a\z`],
    [String.raw`[$^]\$`, String.raw`(?du)[$^]\$`],
    ["(?m:^)a(?m:$)", String.raw`(?du)(?<![^\n])a(?![^\n])`],
    ["(?P<name>a)+", "(?du)(a)+"],
  ])("%s", (pattern, java) => expect(searchPattern(pattern)).toBe(java));

  test("only a pattern that can be empty skips a match right after another", () => {
    const skips = (pattern) => replaceAllPattern(pattern).includes("\\G");
    expect(["", "a*", "a|", "(?i)(?:a+)?", "^", "a{0,2}b??", "(a*)+"].filter((pattern) => !skips(pattern))).toEqual([]);
    expect(["a", "a*b", "(?:a|b)+", "[*]", "\\*", "a{2}", "\\x{0}"].filter(skips)).toEqual([]);
  });

  test("a group's mark is repeated with it", () => {
    expect(tookPartPattern("(?:x)(a(?:b|))?c", 1)).toContain("(?:x)(?:(a(?:b|))(?<took>))?c");
  });

  test("replacements", () => {
    expect(javaReplacement(String.raw`\12$\\1`)).toBe(String.raw`$1\2\$\\1`);
    expect(javaReplacement(String.raw`7\0`, 2)).toBe(String.raw`\7$2`);
  });
});

test("each known gap has parity cases", () => {
  const found = new Set(families().flatMap(familyCases).map(gapOf));
  expect(GAPS.filter((gap) => !found.has(gap))).toEqual([]);
});
