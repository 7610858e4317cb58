import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { programPath } from "./programs.mjs";
import { dataFolder, freePort, HOST, startService, UNPRIVILEGED } from "./service.mjs";

/** A PostgreSQL server with temporary data. `settings` are the options of a `pg.Pool`. */
export async function startPostgres() {
  const [initdb, postgres] = ["initdb", "postgres"].map((program) => programPath(program, "postgresql"));
  const folder = dataFolder("postgres");
  const settings = { host: HOST, port: await freePort(), user: "pintail", password: randomUUID(), database: "postgres" };
  writeFileSync(join(folder, "password"), settings.password, { mode: 0o644 });
  const account = [`--username=${settings.user}`, "--pwfile=password", "--auth=scram-sha-256"];
  await promisify(execFile)(initdb, ["--pgdata=data", "--encoding=UTF8", "--locale=C", "--no-sync", ...account], {
    ...UNPRIVILEGED,
    cwd: folder,
  });
  const conf = { listen_addresses: HOST, port: settings.port, unix_socket_directories: "", fsync: "off" };
  const stop = await startService({
    name: "PostgreSQL",
    command: postgres,
    args: ["-D", "data", ...Object.entries(conf).flatMap(([key, value]) => ["-c", `${key}=${value}`])],
    options: UNPRIVILEGED,
    folder,
    // SIGTERM would wait for every client to leave.
    stopSignal: "SIGQUIT",
    async connect() {
      const client = new pg.Client(settings);
      await client.connect().finally(() => client.end());
    },
  });
  return { settings, stop };
}
