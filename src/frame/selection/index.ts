import "./drop.js";
import "./duplicates.js";
import "./filter.js";
import "./levels.js";
import "./locate.js";
import "./rename.js";
import "./rows.js";
import "./sort.js";
import "./top.js";

export type { Slice, Tuple } from "../../verbs/selection/keys.js";
export type { SortOptions } from "../../verbs/selection/sort.js";
export type { DropOptions } from "./drop.js";
export type { FilterOptions } from "./filter.js";
export { slice, tuple } from "./keys.js";
export type { ResetIndexOptions, SetIndexOptions } from "./levels.js";
export type { RenameOptions } from "./rename.js";
export type { SortIndexOptions } from "./sort.js";
