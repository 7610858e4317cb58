// Where a type is known not to hold. Each entry is a pattern for a case's code, one for what is untrue, and the reason.
// Most could be made true only by a type so wide that the usual call would need a cast.

const KNOWN: [code: RegExp, problem: RegExp, reason: string][] = [
  [/\.loc\("[^"]*\d/, /it is a Series|is not Series/, "Whether text names one time or a span depends on the index's resolution"],
  [/\.loc\(\["/, /is not Series/, "An array of labels may also be one key with a part for each level"],
  [/dropLevel: false/, /it is a Series/, "xs on a flat index gives a row, whatever dropLevel says"],
  [/\.eval\("[\d +]+"\)|\.eval\("[^"]*\(\)/, /is not Series/, "Only the expression's text says that it is one value"],
  [/\.extract\(.*expand: false/, /it is a DataFrame/, "The number of groups in the pattern decides"],
  [
    /\.(apply|transform)\(\(/,
    /level|it is a DataFrame/,
    "What a function returns at run time decides the result's shape and levels",
  ],
  [/groupKeys: false/, /there is no level/, "A groupby's type does not carry groupKeys"],
  [/\.(reindex|loc|filter)\(.*([iI]ndex|Range|items|\[1, 2\])/, /level/, "The new labels bring their own names and dtype"],
  [/by(Shop|Year)|\.sub\(levels\)/, /level .* not in the type/, "Aligning indexes of different levels gives the levels of both"],
  [/concat\(.*(keys|names): /, /there is no (level|column)/, "keys may leave inputs out, and names rename their levels"],
  [/\.align\(|\.add\(new pt\.Series\(\{/, /column/, "The columns are a join of both operands' labels"],
  [
    /\.(caseWhen|replace|addCategories|insert)\(|fillValue: "/,
    /is not (string|number)/,
    "Values of another type are put in, and the column becomes mixed",
  ],
  [
    /"ok"\)(\)|, |\.diff)|\.apply\("cumsum"\)/,
    /(true|false|\d) is not/,
    "pandas treats booleans as numbers in some of these calls",
  ],
  [/\.(between|add|mul)\(|"ngroup"|"cumcount"/, /its name is null/, "A Series loses its name to an operand that has another"],
  [/\.groupby\((\[1, |df\.col\("k"\)).*asIndex: false/, /column "(index|k)"/, "A key that is no column becomes one"],
  [
    /^(stats|months|days|tiers)\.(idxm|melt|stack|xs|sum\(\)\.loc|sortIndex\(.*ignoreIndex)/,
    /./,
    "The type of a row has the columns' text, and not the labels, levels and names of the column axis",
  ],
  [/\.melt\(/, /there is no column "variable"/, "A column axis that has a name gives it to that column"],
  [/renameAxis\(\[null, null\]\)/, /there is no column "index"/, "An index with no names is taken to have one level"],
  [/toDict\("split", \{ index: false/, /is not SplitDict/, "The type has the index, as the usual call does"],
];

export const isKnownUntruth = (code: string, problem: string): boolean =>
  KNOWN.some(([inCode, inProblem]) => inCode.test(code) && inProblem.test(problem));
