import { afterAll } from "vitest";
import { sqliteBackend } from "./backend.js";
import { interruptingSuite } from "./interrupting.js";
import { pushdownSuite } from "./pushdown.js";

const backend = sqliteBackend();
afterAll(() => backend.con.destroy());

pushdownSuite(backend, 60);
interruptingSuite(backend);
