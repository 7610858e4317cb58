// PostgreSQL, MySQL and SQLite, through the user's own Kysely instance. This folder loads with the first call that has a `con`.

export { readServerSelect, readServerSql } from "./queries.js";
export { readServerTable } from "./read.js";
export { writeServerTable } from "./write.js";
