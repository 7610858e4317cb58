export type { QueryEvent } from "../../engine/session/settings.js";
export type { RecordOptions, SplitDict, TightDict } from "./collect.js";
export type { ExplainOptions, SqlOptions } from "./inspect.js";
export type { BatchOptions } from "./stream.js";
