export type { Match } from "../../verbs/text/pattern/run.js";
export type { CategoryMethods, ReorderCategoriesOptions, SetCategoriesOptions } from "./cat.js";
export { type CutOptions, cut, type GetDummiesOptions, getDummies, type QcutOptions, qcut } from "./encode.js";
export type { PadOptions } from "./ends.js";
export type { ContainsOptions, ExtractOptions, FindOptions, MatchOptions, TextReplaceOptions } from "./search.js";
export type { TextCatOptions } from "./sequences.js";
export type { RsplitOptions, SplitOptions, TextDummiesOptions } from "./split.js";
export type { IndexStringMethods } from "./str.js";
export type { StringMethods } from "./string-methods.js";
