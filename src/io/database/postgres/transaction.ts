import { raw } from "../../../sql/nodes.js";
import type { ServerLink } from "../link.js";
import { submit, surviveDrop } from "./wire.js";

/**
 * Runs `work` in a transaction, or under a savepoint in the caller's, which a failure then leaves usable. `work` is told which.
 * Unless `keeps`, all that it did is undone, its settings included.
 */
export async function inTransaction<T>(link: ServerLink, keeps: boolean, work: (isNested: boolean) => Promise<T>): Promise<T> {
  let [restore, isNested] = [(): void => {}, false];
  try {
    isNested = (await submit(link, "select", { onStart: (connection) => (restore = surviveDrop(connection)) })).inTransaction;
    await link.run(isNested ? "savepoint pintail" : "begin");
  } catch (error) {
    restore();
    throw error;
  }
  const undo = isNested ? ["rollback to savepoint pintail", "release savepoint pintail"] : ["rollback"];
  let isKept = false;
  try {
    // Behind a pooler, the server's process is the same only within a transaction.
    if (link.signal)
      link.cancelWith(raw(`select pg_cancel_backend(${Number((await link.run("select pg_backend_pid()"))[0][0])})`));
    const result = await work(isNested);
    if (keeps) await link.commit(isNested ? "release savepoint pintail" : "commit");
    isKept = keeps;
    return result;
  } finally {
    // A connection that cannot undo is lost, and may still emit its error.
    if (isKept || (await link.tidy(...undo))) restore();
  }
}
