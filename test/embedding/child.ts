// A program that leaves rows on disk and a stream open, and then ends as its argument says.
import * as pt from "pintail";

const kept = await pt.range(1e5).persist("DISK_ONLY");
await kept.rows().next();
console.log(await kept.len());
if (process.argv[2] === "killed") process.kill(process.pid, "SIGKILL");
