// npm run coverage: rewrites docs/coverage.md.
import { writeFileSync } from "node:fs";
import { coveragePage } from "./page.js";

writeFileSync("docs/coverage.md", coveragePage());
