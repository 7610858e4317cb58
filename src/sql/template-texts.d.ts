// This module has no source file: scripts/sql-templates.mjs makes it from sql-templates/ in every build and test run.
import type { TemplateText } from "./templates.js";

/** By folder, and then by name. */
declare const texts: Readonly<Record<"common" | "duckdb" | "spark", Readonly<Record<string, TemplateText>>>>;
export default texts;
