import { desc, op, table } from "arquero";
import { connection } from "../harness/duckdb.mjs";
import { digestColumns, measure, settings } from "../harness/peer.mjs";

const t = {};
for (const [name, path] of Object.entries(settings.files))
  t[name] = table((await connection.runAndReadAll(`from '${path}'`)).getColumnsObjectJS());
const { x } = t;

const questions = {
  groupby: {
    q1: () => x.groupby("id1").rollup({ v1: op.sum("v1") }),
    q2: () => x.groupby("id1", "id2").rollup({ v1: op.sum("v1") }),
    q3: () => x.groupby("id3").rollup({ v1: op.sum("v1"), v3: op.mean("v3") }),
    q4: () => x.groupby("id4").rollup({ v1: op.mean("v1"), v2: op.mean("v2"), v3: op.mean("v3") }),
    q5: () => x.groupby("id6").rollup({ v1: op.sum("v1"), v2: op.sum("v2"), v3: op.sum("v3") }),
    q6: () => x.groupby("id4", "id5").rollup({ v3_median: op.median("v3"), v3_std: op.stdev("v3") }),
    q7: () => x.groupby("id3").rollup({ spread: (d) => op.max(d.v1) - op.min(d.v2) }),
    q8: () => x.select("id6", "v3").groupby("id6").orderby(desc("v3")).slice(0, 2),
    q9: () => x.groupby("id2", "id4").rollup({ r2: (d) => op.corr(d.v1, d.v2) ** 2 }),
    q10: () => x.groupby("id1", "id2", "id3", "id4", "id5", "id6").rollup({ v3: op.sum("v3"), count: op.count() }),
  },
  join: {
    q1: () => x.join(t.small, "id1"),
    q2: () => x.join(t.medium, "id2"),
    q3: () => x.join_left(t.medium, "id2"),
    q4: () => x.join(t.medium, "id5"),
    q5: () => x.join(t.big, "id3"),
  },
}[settings.task];

await measure(questions, {
  digest: (result) => digestColumns(Object.fromEntries(result.columnNames().map((name) => [name, result.array(name)]))),
});
