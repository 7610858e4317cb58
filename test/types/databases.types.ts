import type { ColumnType, Generated, Kysely, Transaction } from "kysely";
import * as pt from "pintail";
import { expectTypeOf } from "vitest";

interface Tables {
  pets: { id: Generated<number>; name: string | null; born: ColumnType<Date, string, never> };
  owners: { email: string };
  ids: { id: number | null };
  morePets: Tables["pets"] & { age: number };
}
type Pet = { id: number; name: string | null; born: Date };
declare const con: Kysely<Tables>;
declare const trx: Transaction<Tables>;
declare const untyped: Kysely<any>;

const pets = await pt.readTable("pets", { con });
expectTypeOf(await pets.toRecords()).toEqualTypeOf<Pet[]>();
expectTypeOf(await (await pt.readTable("owners", { con: trx })).toRecords()).toEqualTypeOf<{ email: string }[]>();
expectTypeOf(await (await (await pt.connect()).readTable("pets", { con })).toRecords()).toEqualTypeOf<Pet[]>();
(await pt.readTable("owners", { con: await con.startTransaction().execute() })).col("email");
// @ts-expect-error a misspelt column
pets.col("nam");

const names = await pt.readTable("pets", { con, indexCol: "id", columns: ["name"] });
expectTypeOf(await names.toRecords({ index: true })).toEqualTypeOf<{ id: number; name: string | null }[]>();
(await pt.readTable("anything", { con: untyped })).col("anything");
(await pt.readTable(["archive", "pets"], { con })).col("anything");
(await pt.readTable<{ n: number }>("other", { con })).col("n");
(await pt.readTable("pets", { con, schema: { id: "int64" } })).col("id");

const built = await pt.fromKysely(con.selectFrom("pets").select("name"), { con });
expectTypeOf(await built.toRecords()).toEqualTypeOf<{ name: string | null }[]>();
await (await pt.readSql("select 1", { con: trx })).toTable("one", { con, mode: "append" });
// @ts-expect-error an address is no connection
await pets.toTable("pets", { con: "postgres://localhost" });
