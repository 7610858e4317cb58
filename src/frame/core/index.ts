import "./collect.js";
import "./columns.js";
import "./inspect.js";
import "./keep.js";
import "./size.js";
import "./stream.js";

export type { QueryEvent } from "../../engine/settings.js";
export type { RecordOptions, SplitDict, TightDict } from "./collect.js";
export type { ExplainOptions, SqlOptions } from "./inspect.js";
export type { BatchOptions } from "./stream.js";
