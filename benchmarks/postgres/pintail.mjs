import * as pt from "pintail";
import { measure } from "../harness/peer.mjs";
import { digestComplete } from "../harness/pintail.mjs";
import { con } from "./connection.mjs";

const orders = await pt.readSql("select * from orders order by id", { con });

await measure(
  {
    "read a query": () => pt.readSql("select * from orders order by id", { con }).then((frame) => frame.compute()),
    "read a table": () => pt.readTable("orders", { con }).then((frame) => frame.compute()),
    "write a table": () => orders.toTable("from_pintail", { con }),
  },
  {
    digest: async (frame) => digestComplete(frame ?? (await pt.readSql("select * from from_pintail order by id", { con }))),
    release: (frame) => frame?.unpersist(),
  },
);
await con.destroy();
