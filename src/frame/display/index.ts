import "./console.js";
import "./render.js";

export type { HtmlOptions, TableOptions } from "./render.js";
