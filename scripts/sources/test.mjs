// Runs the tests that need servers: npm run test:sources -- [VITEST ARGUMENTS]
// It installs the servers if they are missing, starts them on 127.0.0.1, and stops them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { startMariadb } from "./mariadb.mjs";
import { startPostgres } from "./postgres.mjs";
import { startS3 } from "./s3.mjs";

// Each gives `{ settings, stop }`. A test gets the settings with vitest's `inject`, by these names.
const SERVERS = { postgres: startPostgres, mysql: startMariadb, s3: startS3 };

let tests;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => (tests ? tests.kill(signal) : process.exit(1)));

const servers = await Promise.all(Object.entries(SERVERS).map(async ([name, start]) => ({ name, ...(await start()) })));
const settings = Object.fromEntries(servers.map(({ name, settings }) => [name, settings]));
const env = { ...process.env, SOURCE_SERVERS: JSON.stringify(settings) };
const command = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/sources/vitest.config.mjs"];
tests = spawn(process.execPath, [...command, ...process.argv.slice(2)], { env, stdio: "inherit" });
const [status] = await once(tests, "exit");
await Promise.all(servers.map(({ stop }) => stop()));
process.exitCode = status ?? 1;
