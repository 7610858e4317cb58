// The db-benchmark's questions in pintail. Each takes a function that gives a table by name.

const by = (frame, keys) => frame.groupby(keys, { asIndex: false, dropna: false });

const groupby = {
  q1: async (table) => by(await table("x"), "id1").agg({ v1: "sum" }),
  q2: async (table) => by(await table("x"), ["id1", "id2"]).agg({ v1: "sum" }),
  q3: async (table) => by(await table("x"), "id3").agg({ v1: "sum", v3: "mean" }),
  q4: async (table) => by(await table("x"), "id4").agg({ v1: "mean", v2: "mean", v3: "mean" }),
  q5: async (table) => by(await table("x"), "id6").agg({ v1: "sum", v2: "sum", v3: "sum" }),
  q6: async (table) => by(await table("x"), ["id4", "id5"]).agg({ v3: ["median", "std"] }),
  q7: async (table) => by(await table("x"), "id3").agg({ spread: (g) => g.col("v1").max().sub(g.col("v2").min()) }),
  q8: async (table) =>
    by(
      (await table("x"))
        .select(["id6", "v3"])
        .dropna({ subset: ["v3"] })
        .sortValues("v3", { ascending: false }),
      "id6",
    ).head(2),
  q9: async (table) => by(await table("x"), ["id2", "id4"]).agg({ r2: (g) => g.col("v1").corr(g.col("v2")).pow(2) }),
  q10: async (table) =>
    by(await table("x"), ["id1", "id2", "id3", "id4", "id5", "id6"]).agg({ v3: "sum", count: { column: "v1", aggfunc: "size" } }),
};

const join = {
  q1: async (table) => (await table("x")).merge(await table("small"), { on: "id1" }),
  q2: async (table) => (await table("x")).merge(await table("medium"), { on: "id2" }),
  q3: async (table) => (await table("x")).merge(await table("medium"), { on: "id2", how: "left" }),
  q4: async (table) => (await table("x")).merge(await table("medium"), { on: "id5" }),
  q5: async (table) => (await table("x")).merge(await table("big"), { on: "id3" }),
};

export const questions = { groupby, join };
