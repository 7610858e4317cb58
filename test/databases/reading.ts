import { CamelCasePlugin, sql } from "kysely";
import * as pt from "pintail";
import { beforeAll, describe, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { type Backend, numbers, sentBy } from "./backend.js";

export function readingSuite(backend: Backend) {
  const { con, run, log, name } = backend;
  const pets = () => pt.readTable("pets", { con });
  const reads = (table: string) => log.filter((text) => new RegExp(`pt_0.*from .${table}. as t`, "s").test(text));

  describe("reading", () => {
    beforeAll(() =>
      run(
        "create table pets (id int not null, pet_name varchar(20), weight double precision, primary key (id))",
        "insert into pets values (30, 'rex', 20.5), (10, 'kit', 4), (40, 'bo', null), (20, null, 0.1)",
      ),
    );

    test("a table comes in the order of its primary key", async () => {
      expect(await (await pets()).toDict("list")).toEqual({
        id: [10, 20, 30, 40],
        pet_name: ["kit", null, "rex", "bo"],
        weight: [4, 0.1, 20.5, null],
      });
      await run("create table pairs (a int, b int, primary key (b, a))", "insert into pairs values (1, 2), (2, 1), (1, 1)");
      expect(await (await pt.readTable("pairs", { con })).toRecords()).toEqual([
        { a: 1, b: 1 },
        { a: 2, b: 1 },
        { a: 1, b: 2 },
      ]);
      const chosen = await pt.readTable("pets", { con, indexCol: "id", columns: ["weight"] });
      expect(await chosen.head(1).toRecords({ index: true })).toEqual([{ id: 10, weight: 4 }]);
    });

    test("a table with no key keeps one order, whatever is read of it", async () => {
      await run(
        "create table heap (a int, b int)",
        "create index heap_a on heap (a)",
        "insert into heap values (3, 0), (1, 1), (2, 2)",
      );
      const heap = await pt.readTable("heap", { con });
      expect(await heap.col("a").toList()).toEqual([3, 1, 2]);
      const some = heap.filter(heap.col("a").lt(3));
      expect([await some.col("a").toList(), await some.index.toList()]).toEqual([
        [1, 2],
        [1, 2],
      ]);
    });

    test("columns, filters and limits go to the server, and the rows keep their index", async () => {
      const df = await pets();
      const heavy = df.filter(df.col("weight").gt(3)).col("pet_name");
      expect(await sentBy(heavy.head(1))).toMatch(
        /^select t.pet_name as pt_0, .*weight.* where .*t.weight > .* limit 1 -- parameters: "?3/,
      );
      expect(await sentBy(df.col("id").iloc(pt.slice(1, 3)))).toMatch(/limit 3$/);
      expect(await sentBy(df.col("id"))).not.toMatch(/weight|pet_name/);
      expect(await sentBy(heavy.count())).toMatch(/where/);
      expect(await heavy.index.toList()).toEqual([0, 2]);
      expect(await heavy.toList()).toEqual(["kit", "rex"]);
      expect(await df.filter(df.col("pet_name").ne("kit")).col("id").toList()).toEqual([20, 30, 40]);
      log.length = 0;
      expect(await df.len()).toBe(4);
      expect(reads("pets")).toEqual([expect.stringContaining("count(*)")]);
    });

    test("a filter or a limit that comes after a window is not sent", async () => {
      const df = await pets();
      const running = df.assign({ total: df.col("id").cumsum() });
      expect(await running.filter(running.col("id").gt(20)).col("total").toList()).toEqual([60, 100]);
      expect(await df.col("id").shift(-1).head(1).toList()).toEqual([20]);
      expect(await df.sortValues("weight").head(1).col("id").toList()).toEqual([20]);
      expect(await df.filter(df.col("id").mod(20).eq(0)).head(2).col("id").toList()).toEqual([20, 40]);
    });

    test("each query reads the table as it then is, and fails if its columns have changed", async () => {
      await run("create table live (id int primary key, x int)", "insert into live values (1, 1)");
      const df = await pt.readTable("live", { con });
      await run("insert into live values (2, 2)");
      expect(await df.col("x").sum()).toBe(3);
      await run("drop table live", "create table live (id int primary key, x text)");
      await expect(df.col("x").sum()).rejects.toMatchObject(failure("WRONG_DTYPE", /"live" has changed/));
      await run("drop table live");
      await expect(df.len()).rejects.toMatchObject(failure("FILE_NOT_FOUND", /"live" no longer exists/));
    });

    test("one query reads a table once: self-joins, functions, SQL and probes see one snapshot", async () => {
      const [df, again] = [await pets(), await pets()];
      const long = await pt.range(100_000).cache();
      const light = df.filter(df.col("weight").lt(5));
      const doubled = light.applyBatch((batch) => ({ id: batch.col("id") }), { returns: { id: "int64" } });
      const cases = [
        [
          () =>
            light
              .merge(again.filter(again.col("id").gt(10)), { on: "id" })
              .col("id")
              .toList(),
          [20],
        ],
        [() => df.merge(doubled, { on: "id" }).col("pet_name").toList(), ["kit", null]],
        [async () => (await pt.sql`select id from ${light}`).merge(df, { on: "id" }).col("weight").sum(), 4.1],
        [() => long.col("id").add(light.col("id").sum()).sub(df.col("id").max()).head(2).toList(), [-10, -9]],
        [
          () =>
            long
              .filter(long.col("id").isin(light.col("id")))
              .col("id")
              .quantile(0.5),
          15,
        ],
      ] as const;
      for (const [query, expected] of cases) {
        log.length = 0;
        expect(await query()).toEqual(expected);
        expect(reads("pets")).toHaveLength(1);
      }
    });

    test("the connection is free inside a loop over batches, and after a break", async () => {
      await run(
        "create table many (id int)",
        `insert into many select n from ${numbers(backend, name === "postgres" ? 1_000_000 : 5000)}`,
      );
      for await (const batch of (await pt.readTable("many", { con })).batches({ size: 100 })) {
        expect(batch.length).toBe(100);
        expect(await run("select 1 as one")).toEqual([{ one: 1 }]);
        break;
      }
      expect(await run("select 2 as two")).toEqual([{ two: 2 }]);
    });

    test("readSql and fromKysely run a query once, with values as parameters", async () => {
      const text = "select id, pet_name from pets where id in ? and coalesce(pet_name, '?') <> ? order by id desc; ";
      const found = await pt.readSql(text, { con, params: [[10, 20, 30], "'; drop table pets; --"], indexCol: "id" });
      expect(await found.col("pet_name").toList()).toEqual(["rex", null, "kit"]);
      expect(await found.index.toList()).toEqual([30, 20, 10]);
      const named = await pt.readSql("select weight from pets where id = :id -- one", { con, params: { id: 20 } });
      expect(await named.toRecords()).toEqual([{ weight: 0.1 }]);
      const query = con.selectFrom("pets").select(["weight", "id as 2020"]).where("id", ">", 25).orderBy("id");
      const built = await pt.fromKysely(query, { con });
      expect([built.columns, await built.col("weight").toList()]).toEqual([
        ["weight", "2020"],
        [20.5, null],
      ]);
      const none = await pt.fromKysely(sql`select pet_name, weight from pets where id < ${0}`, { con });
      expect([none.dtypes, await none.len()]).toEqual([{ pet_name: "str", weight: "float64" }, 0]);
    });

    test("a view is read whole", async () => {
      await run("create view heavy as select id from pets where weight > 1");
      const view = await pt.readTable("heavy", { con });
      expect(await view.filter(view.col("id").gt(10)).col("id").toList()).toEqual([30]);
      await expect(view.toTable("heavy", { con })).rejects.toMatchObject(failure("FILE_EXISTS", /view/));
    });

    test("a transaction's own rows are seen, and a frame that outlives it says so", async () => {
      let [lazy, kept] = [undefined, undefined];
      const rolledBack = con.transaction().execute(async (trx) => {
        await trx.insertInto("pets").values({ id: 50 }).execute();
        lazy = await pt.readTable("pets", { con: trx });
        expect(await lazy.len()).toBe(5);
        await expect(pt.readSql("select nothing from pets", { con: trx })).rejects.toMatchObject(
          failure("ENGINE_ERROR", /nothing/),
        );
        kept = await pt.readSql("select id from pets", { con: trx });
        throw new Error("undo");
      });
      await expect(rolledBack).rejects.toThrow("undo");
      expect([await kept.len(), await (await pets()).len()]).toEqual([5, 4]);
      await expect(lazy.len()).rejects.toMatchObject(failure("CONNECTION_FAILED", /before its transaction ends/));
    });

    test("plugins rename tables and columns, and one that filters is obeyed", async () => {
      const camel = con.withPlugin(new CamelCasePlugin());
      const df = await pt.readTable("pets", { con: camel });
      await df.filter(df.col("petName").eq("rex")).setIndex("petName").toTable("petCopies", { con: camel });
      await new pt.DataFrame({ petName: ["tom"], id: [1] }).toTable("petCopies", { con: camel, mode: "append", index: false });
      expect(await run("select pet_name from pet_copies")).toEqual([{ pet_name: "rex" }, { pet_name: "tom" }]);
      expect((await pt.readTable("petCopies", { con: camel })).index.name).toBe("petName");
      expect((await pt.fromKysely(camel.selectFrom("petCopies").select("petName"), { con: camel })).columns).toEqual(["petName"]);

      const { where } = con.selectFrom("pets").where("id", "<", 25).toOperationNode();
      const filtering = con.withPlugin({
        transformQuery: ({ node }) => (node.kind === "SelectQueryNode" ? { ...node, where } : node),
        transformResult: async ({ result }) => result,
      });
      expect(await (await pt.readTable("pets", { con: filtering })).len()).toBe(2);

      await run(name === "sqlite" ? "attach ':memory:' as other" : "create schema other");
      await pt.range(3).toTable("pets", { con: con.withSchema("other") });
      expect(await (await pt.readTable("pets", { con: con.withSchema("other") })).len()).toBe(3);
      expect([await (await pt.readTable("other.pets", { con })).len(), await (await pets()).len()]).toEqual([3, 4]);
      await run("drop table other.pets", name === "sqlite" ? "detach other" : "drop schema other");
    });

    test("bad input is refused by its cause", async () => {
      const secret = pt.readTable("pets", { con: "postgres://me:secret@127.0.0.1/db" as never });
      await expect(secret).rejects.toMatchObject(failure("INVALID_ARGUMENT", /Kysely instance or transaction, not text/));
      await expect(pt.readTable("absent", { con })).rejects.toMatchObject(failure("FILE_NOT_FOUND", /no table "absent"/));
      await expect(pt.readSql("delete from pets", { con })).rejects.toMatchObject(failure("INVALID_ARGUMENT", /must be a query/));
      await expect(pt.readSql("select 1; delete from pets", { con })).rejects.toBeInstanceOf(pt.PintailError);
      await expect(pt.readSql("select * from ?", { con, params: [pt.range(1)] })).rejects.toMatchObject(
        failure("INVALID_ARGUMENT", /DataFrame/),
      );
      await expect(pt.fromKysely(pt.range(1).toKysely(), { con })).rejects.toMatchObject(
        failure("INVALID_ARGUMENT", /frame cannot be sent/),
      );
      await expect(pt.range(1).toTable("t", { con, partitionCols: "id" })).rejects.toMatchObject({ code: "UNKNOWN_OPTION" });
      expect(await (await pets()).len()).toBe(4);
    });
  });
}
