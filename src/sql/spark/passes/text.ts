import { call, int, isLiteral, text, when } from "../../../plan/build.js";
import { BOOL, INT64, STR } from "../../../plan/dtype.js";
import type { Call, Expr, Literal } from "../../../plan/expr.js";
import { notOnSpark } from "../refusal.js";
import {
  firstMatchPattern,
  javaReplacement,
  quoteForJava,
  replaceAllPattern,
  searchPattern,
  tookPartPattern,
  wholePattern,
} from "./java-pattern.js";
import { changed, constantText, type SparkRule, type SparkRules, sparkCall } from "./rule.js";

// Spark counts in 32 bits, and adds two counts. No text or list is this long.
const LONGEST = 2n ** 30n - 1n;

// A noncharacter, which no pattern for times accepts.
const SEPARATOR = "\ufdd6";

const patternOf = ({ args }: Call): string => constantText(args[1], "A pattern");

const withPattern =
  (translate: (pattern: string) => string): SparkRule =>
  (node) =>
    changed(node, { args: node.args.with(1, text(translate(patternOf(node)))) });

function replacing(node: Call, pattern: string, shift = 0): Expr {
  const by = javaReplacement(constantText(node.args[2], "A replacement"), shift);
  return changed(node, { args: [node.args[0], text(pattern), text(shift ? `$1${by}` : by)] });
}

const replaceAll: SparkRule = (node) => replacing(node, replaceAllPattern(patternOf(node)));

function shortCount(count: Expr): Expr {
  if (count.kind === "literal") return typeof count.value === "bigint" && count.value > LONGEST ? int(LONGEST) : count;
  const isHuge = (arg: Expr): boolean => arg.kind === "literal" && Math.abs(Number(arg.value)) > LONGEST;
  return count.kind === "call" && count.args.some(isHuge) ? call("least", [count, int(LONGEST)], INT64) : count;
}

const counting: SparkRule = (node) => changed(node, { args: node.args.map((arg, i) => (i ? shortCount(arg) : arg)) });

// The calls of regex_all as the plan has them, by their restatements.
const listings = new WeakMap<Expr, Call>();

/** Spark lists an empty text for a group that took no part. The verbs let that matter only in the first match. */
function listedItem(node: Call): Expr {
  const listing = listings.get(node.args[0]);
  if (!listing || !isLiteral(node.args[1], 0n) || isLiteral(listing.args[2], 0n)) return node;
  const [x, , group] = listing.args;
  const tookPart = call("regex_test", [x, text(tookPartPattern(patternOf(listing), Number((group as Literal).value)))], BOOL);
  return when(tookPart, call("regex_first", [x, text(searchPattern(patternOf(listing))), group], STR));
}

export const TEXT = {
  regex_test: withPattern(searchPattern),
  regex_first: withPattern(searchPattern),
  regex_all(node) {
    const restated = withPattern(searchPattern)(node);
    listings.set(restated, node);
    return restated;
  },
  list_item: listedItem,
  regex_replace: replaceAll,
  regex_replace_first: (node) => replacing(node, firstMatchPattern(patternOf(node)), 2),
  cast_matches: withPattern(wholePattern),
  // It is held as a list. The second alternative takes a text that does not fit, and leaves every group empty.
  time_groups(node) {
    const fields = ((node.args[2] as Literal).value as string[]).map((_, i) => `$${i + 1}`).join(SEPARATOR);
    const pattern = `${wholePattern(patternOf(node))}|^(?s:.*)`;
    return sparkCall("spark_time_groups", [node.args[0], text(pattern), text(fields), text(SEPARATOR)], node.dtype, node);
  },
  time_group(node) {
    const [groups, name] = node.args;
    const fields = groups.dtype.kind === "struct" ? groups.dtype.fields : [];
    return changed(node, { args: [groups, int(fields.findIndex((field) => isLiteral(name, field.name)))] });
  },
  text_split: withPattern(quoteForJava),
  text_split_each: withPattern(quoteForJava),
  text_part: counting,
  text_rest: counting,
  text_list_part: counting,
  text_list_item_from_end: counting,
  text_compose() {
    throw notOnSpark("The normal form NFC");
  },
} satisfies SparkRules;
