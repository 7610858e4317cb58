import { readFileSync } from "node:fs";
import { camelCase, holderOf, MEMBERS, type Member, OWNERS, readTable } from "./members.js";

// Builds docs/coverage.md from members.tsv, instead.tsv, the recorded list of pandas' members and the package itself.

const PANDAS: { version: string; members: Record<string, string> } = JSON.parse(
  readFileSync("scripts/coverage/pandas-members.json", "utf8"),
);
const ADVICE = readTable("instead.tsv").map(([owners, names, advice]) => ({
  owners: owners.split(" "),
  names: names.split(" "),
  advice,
}));

const SPARK_GAPS: { member: string; reason: string }[] = JSON.parse(readFileSync("fixtures/spark-gaps.json", "utf8"));

/** A gap names its member without the class, but with the accessor: `str.normalize`. */
function sparkGaps({ owner, name }: Member): string[] {
  const spelt = owner.startsWith("Series.") ? `${owner.slice("Series.".length)}.${name}` : name;
  return SPARK_GAPS.filter(({ member }) => member === spelt).map(({ reason }) => reason);
}

/** The public members of pandas that members.tsv does not list. */
function unlisted(owner: string): string[] {
  const listed = new Set(MEMBERS.filter((member) => member.owner === owner).map(({ pandas }) => pandas));
  return PANDAS.members[owner].split(" ").filter((pandas) => !listed.has(pandas));
}

export function notOffered(): { owner: string; pandas: string; advice: string | undefined }[] {
  return Object.keys(OWNERS).flatMap((owner) =>
    unlisted(owner)
      .filter((pandas) => !holderOf(owner, camelCase(pandas)))
      .map((pandas) => ({
        owner,
        pandas,
        advice: ADVICE.find(({ owners, names }) => owners.includes(owner) && names.includes(pandas))?.advice,
      })),
  );
}

const code = (text: string): string => `\`${text.replaceAll("|", "\\|")}\``;

/** Laid out as the formatter would. */
function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = heads.map((head, i) => Math.max(head.length, ...rows.map((cells) => cells[i].length)));
  const lines = [heads, widths.map((width) => "-".repeat(width)), ...rows];
  return lines.map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`).join("\n");
}

function section(owner: string): string {
  const members = MEMBERS.filter((member) => member.owner === owner).sort((a, b) => (a.pandas < b.pandas ? -1 : 1));
  const offered = members.map((member) => [
    code(member.pandas),
    code(member.call) + (sparkGaps(member).length ? " †" : ""),
    member.promise,
  ]);
  const others = unlisted(owner)
    .map(camelCase)
    .filter((name) => holderOf(owner, name));
  const absent = notOffered().filter((member) => member.owner === owner);
  const advised = [...new Set(absent.map(({ advice }) => advice))].map((advice) => [
    absent.flatMap((member) => (member.advice === advice ? [code(member.pandas)] : [])).join(", "),
    advice ?? "",
  ]);
  return [
    `## ${owner === "pt" ? "Top level" : owner}`,
    table(["pandas", "pintail", "Promise"], offered),
    others.length && `Also offered: ${others.map(code).join(", ")}.`,
    advised.length && table(["Not offered", "Use instead"], advised),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function coveragePage(): string {
  const introduction = `# Coverage

<!-- Written by \`npm run coverage\` from scripts/coverage. -->

Every public member of pandas ${PANDAS.version}'s main classes, with pintail's call or with what to use instead. Each of the
${MEMBERS.length} calls in the tables, and each of their options, is tested against answers recorded from pandas.

\`n?\` may be left out, and \`{…}\` is the options object. The column Promise says when the result must be awaited before
it can be used, and † marks a [gap on Spark](#gaps-on-spark).
\`DatetimeIndex\` and \`MultiIndex\` list only what they add to \`Index\`. See also
[Coming from pandas](coming-from-pandas.md) and the [deliberate differences](differences.md).`;
  const gaps = [
    "## Gaps on Spark",
    "A call that is marked † does less on [Spark](spark.md) than on DuckDB.",
    table(
      ["Member", "Gap"],
      SPARK_GAPS.map(({ member, reason }) => [code(member), reason]),
    ),
  ];
  return `${[introduction, ...Object.keys(OWNERS).map(section), ...gaps].join("\n\n")}\n`;
}
