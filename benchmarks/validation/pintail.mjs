import * as pt from "pintail";
import { Check, Column, DataFrameSchema } from "pintail/validate";
import { measure, settings } from "../harness/peer.mjs";

/** The same 20 checks as with_pandera.py, besides dtypes and gaps. With a lower `dearest`, one row in a hundred fails. */
const schema = (dearest) =>
  new DataFrameSchema(
    {
      id: new Column("int64", [Check.ge(0), Check.ne(-1)]),
      quantity: new Column("int64", [Check.inRange(1, 100), Check.notin([0, 999]), new Check((s) => s.mean().between(45, 55))]),
      price: new Column("float64", [Check.gt(0), Check.le(dearest), new Check((s) => s.std().lt(400))]),
      discount: new Column("float64", [Check.inRange(0, 0.5), new Check((s) => s.max().le(0.5))], { nullable: true }),
      state: new Column("str", [Check.isin(["FL", "CA", "NY", "TX", "WA"]), Check.strLength(2)]),
      sku: new Column("str", [Check.strStartswith("SKU-"), Check.strMatches("SKU-[0-9]{6}$"), Check.strLength(8, 12)]),
      sold: new Column("datetime64", [Check.ge("2024-01-01"), Check.lt("2025-01-01")]),
      cost: new Column("float64", Check.ge(0)),
    },
    {
      checks: [
        new Check((df) => df.col("cost").lt(df.col("price"))),
        new Check((df) => df.col("price").mul(df.col("quantity")).sum().gt(0)),
      ],
    },
  );

const read = () => pt.readParquet(settings.path ?? settings.files[settings.size]);
const failures = async (dearest, frame) =>
  (await schema(dearest).report(frame)).counts.reduce((sum, count) => sum + count.failures, 0);
const held = settings.path && (await (await read()).cache());

await measure(
  {
    "from Parquet": async () => failures(1000, await read()),
    "from Parquet, 1% fail": async () => failures(990, await read()),
    ...(held && { "in memory": () => failures(1000, held), "in memory, 1% fail": () => failures(990, held) }),
  },
  { digest: (count) => ({ rows: 1, sums: { failures: count } }) },
);
