import "./console.js";
import "./notebook.js";
import "./render.js";

export type { HtmlOptions, TableOptions } from "./render.js";
