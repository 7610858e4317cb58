export type { HtmlOptions, TableOptions } from "./render.js";
