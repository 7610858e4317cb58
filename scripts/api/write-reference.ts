// Writes the API reference from the doc comments: npm run docs
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { withPublicApi } from "./declarations.js";
import { referencePages } from "./reference.js";

const FOLDER = "docs/api";

const pages = withPublicApi({ comments: true }, referencePages);
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
for (const [file, text] of pages) writeFileSync(`${FOLDER}/${file}`, `${text}\n`);
console.log(`Wrote ${pages.size} pages. Start at ${FOLDER}/README.md.`);
