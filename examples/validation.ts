// node scripts/run-ts.mjs examples/validation.ts
// Checks 10,000 reports of bird strikes, from the FAA Wildlife Strike Database, and sets the doubtful ones aside.
import * as pt from "pintail";
import { Check, Column, DataFrameSchema, reportBy, SchemaError } from "pintail/validate";

const strikes = await pt.readCsv("node_modules/vega-datasets/data/birdstrikes.csv", { keepDefaultNa: false, naValues: [""] });

const schema = new DataFrameSchema(
  {
    "Flight Date": new Column("date", [Check.ge("1990-01-01"), Check.isMonotonic()], { coerce: true }),
    "Effect Amount of damage": new Column("str", Check.isin(["None", "Minor", "Medium", "Substantial"])),
    "Time of day": new Column("str", Check.uniqueValuesEq(["Dawn", "Day", "Dusk", "Night"])),
    "Cost .*": new Column("int64", [Check.ge(0), Check.lt(5_000_000, { raiseWarning: true })], { regex: true }),
    "Speed IAS in knots": new Column(
      "int64",
      [
        Check.le(250, { tolerance: 0.02 }),
        new Check((s) => s.mean().between(100, 200), { name: "usual speed", groupby: "Time of day" }),
        new Check((s) => s.isna().mean().lt(0.3), { name: "mostly known", ignoreNa: false }),
      ],
      { nullable: true },
    ),
  },
  {
    name: "bird strikes",
    unique: strikes.columns,
    reportDuplicates: "exclude_first",
    checks: new Check((df) => df.col("Cost Other").add(df.col("Cost Repair")).eq(df.col("Cost Total $")), {
      name: "costs add up",
    }),
  },
);

try {
  await schema.validate(strikes);
} catch (error) {
  if (!(error instanceof SchemaError)) throw error;
  console.log(error.message);
}

export const report = await schema.report(strikes);
console.log(`\n${await report.valid.len()} reports are valid. The first of the others:\n`);
await report.invalid.select(["Flight Date", "Airport Name", "Effect Amount of damage"]).show(5);

// What is a plausible speed depends on what the aircraft was doing.
const speed = (most: number) =>
  new DataFrameSchema({ "Speed IAS in knots": new Column("int64", Check.le(most), { nullable: true }) });
const limits = { Parked: speed(0), Taxi: speed(40), "Take-off run": speed(200), "Landing Roll": speed(200) };

export const byPhase = await reportBy(report.valid, "Phase of flight", limits, { default: speed(350) });
console.log("\nSpeeds that do not fit the phase of flight:\n");
await byPhase.invalid.select(["Phase of flight", "Aircraft Make Model", "Speed IAS in knots"]).show();
