import mysql from "mysql2/promise";
import pg from "pg";
import { expect, inject, test } from "vitest";

test("the database servers refuse a wrong password", async () => {
  await expect(new pg.Client({ ...inject("postgres"), password: "wrong" }).connect()).rejects.toThrow(/password/);
  await expect(mysql.createConnection({ ...inject("mysql"), password: "wrong" })).rejects.toThrow(/Access denied/);
});
