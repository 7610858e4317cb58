import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";
import { digestComplete } from "../harness/pintail.mjs";

async function readAndAsk() {
  const df = await pt.readCsv(settings.path, { parseDates: ["at"] });
  const questions = [
    df.groupby("kind").agg({ x: "mean", quantity: "sum" }),
    df.groupby("account").col("y").sum().nlargest(10),
    df.col("note").valueCounts().head(10),
    df
      .filter(df.col("x").gt(900).and(df.col("gappy").isna()))
      .groupby("kind")
      .size(),
    df.groupby(df.col("at").dt.month).col("gappy").mean(),
    df.groupby("kind").col("y").median(),
    df.nlargest(10, ["x", "y"]),
  ];
  const answers = [];
  for (const question of questions) answers.push(await question.compute());
  return { df, answers };
}

await measure(
  { "read and seven questions": readAndAsk },
  {
    digest: ({ answers }) => digestComplete(answers),
    release: ({ df, answers }) => Promise.all([df, ...answers].map((frame) => frame.unpersist())),
  },
);
