import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { settings } from "../harness/peer.mjs";

export const con = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool(settings.server) }) });
