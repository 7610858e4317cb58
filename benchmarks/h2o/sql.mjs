import { connection, measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

const { task, files, inMemory } = settings;
const repetitive =
  task === "join"
    ? { id4: ["x", "small", "medium", "big"], id5: ["x", "medium", "big"] }
    : { id1: ["x"], id2: ["x"], id3: ["x"] };

// In memory, repetitive text is an ENUM, shared by the tables that are joined on it.
for (const [column, tables] of inMemory ? Object.entries(repetitive) : []) {
  await connection.run(
    `create type ${column}_text as enum (${tables.map((name) => `select distinct ${column} from '${files[name]}'`).join(" union ")})`,
  );
}
for (const [name, path] of Object.entries(files)) {
  const casts = Object.keys(repetitive)
    .filter((column) => repetitive[column].includes(name))
    .map((column) => `${column}::${column}_text as ${column}`);
  await connection.run(
    inMemory ? `create table ${name} as select * replace (${casts}) from '${path}'` : `create view ${name} as from '${path}'`,
  );
}

const others = (table, ...columns) => columns.map((column) => `${table}.${column} as ${column}_y`).join(", ");

await measureSql(
  {
    groupby: {
      q1: "select id1, sum(v1) as v1 from x group by id1",
      q2: "select id1, id2, sum(v1) as v1 from x group by id1, id2",
      q3: "select id3, sum(v1) as v1, avg(v3) as v3 from x group by id3",
      q4: "select id4, avg(v1) as v1, avg(v2) as v2, avg(v3) as v3 from x group by id4",
      q5: "select id6, sum(v1) as v1, sum(v2) as v2, sum(v3) as v3 from x group by id6",
      q6: "select id4, id5, median(v3) as v3_median, stddev(v3) as v3_std from x group by id4, id5",
      q7: "select id3, max(v1) - min(v2) as spread from x group by id3",
      q8: "select id6, unnest(max(v3, 2)) as v3 from x where v3 is not null group by id6",
      q9: "select id2, id4, pow(corr(v1, v2), 2) as r2 from x group by id2, id4",
      q10: "select id1, id2, id3, id4, id5, id6, sum(v3) as v3, count(*) as count from x group by id1, id2, id3, id4, id5, id6",
    },
    join: {
      q1: `select x.*, ${others("small", "id4")}, v2 from x join small using (id1)`,
      q2: `select x.*, ${others("medium", "id1", "id4", "id5")}, v2 from x join medium using (id2)`,
      q3: `select x.*, ${others("medium", "id1", "id4", "id5")}, v2 from x left join medium using (id2)`,
      q4: `select x.*, ${others("medium", "id1", "id2", "id4")}, v2 from x join medium using (id5)`,
      q5: `select x.*, ${others("big", "id1", "id2", "id4", "id5", "id6")}, v2 from x join big using (id3)`,
    },
  }[task],
);
