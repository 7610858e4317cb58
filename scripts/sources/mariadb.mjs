import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import mysql from "mysql2/promise";
import { programPath } from "./programs.mjs";
import { dataFolder, freePort, HOST, startService, UNPRIVILEGED } from "./service.mjs";

/** A MariaDB server with temporary data. `settings` are the options of a mysql2 pool. */
export async function startMariadb() {
  // The core packages have the programs, and set up no system service. The installer calls my_print_defaults.
  programPath("my_print_defaults", "mariadb-client-core");
  const [install, mariadbd] = ["mariadb-install-db", "mariadbd"].map((program) => programPath(program, "mariadb-server-core"));
  const folder = dataFolder("mariadb");
  const settings = { host: HOST, port: await freePort(), user: "pintail", password: randomUUID(), database: "pintail" };
  const common = [
    "--no-defaults",
    `--datadir=${join(folder, "data")}`,
    "--skip-name-resolve",
    "--innodb-log-file-size=16M",
    "--innodb-flush-log-at-trx-commit=0",
    "--debug-no-sync",
  ];
  await promisify(execFile)(install, [...common, "--skip-test-db"], { ...UNPRIVILEGED, cwd: folder });
  const account = `'${settings.user}'@'${HOST}'`;
  const setUp = [
    `create database ${settings.database} character set utf8mb4;`,
    `create user ${account} identified by '${settings.password}';`,
    `grant all on *.* to ${account} with grant option;`,
  ];
  writeFileSync(join(folder, "init.sql"), setUp.join("\n"), { mode: 0o644 });
  const places = [`--socket=${join(folder, "socket")}`, `--tmpdir=${folder}`, `--init-file=${join(folder, "init.sql")}`];
  const stop = await startService({
    name: "MariaDB",
    command: mariadbd,
    args: [...common, ...places, `--bind-address=${HOST}`, `--port=${settings.port}`],
    options: UNPRIVILEGED,
    folder,
    stopSignal: "SIGKILL",
    connect: async () => (await mysql.createConnection(settings)).end(),
  });
  return { settings, stop };
}
