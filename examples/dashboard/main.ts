import { startDashboard } from "./server.js";

const dashboard = await startDashboard({ port: Number(process.env.PORT ?? 3000) });
console.log(`The flights dashboard is at ${dashboard.url} (Ctrl+C stops it)`);
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => dashboard.close());
