import { DataFrame, DataFrameGroupBy, Series, Session } from "pintail";
import { expect, test } from "vitest";
import { withPublicApi } from "../../scripts/api/declarations.js";
import { referencePages } from "../../scripts/api/reference.js";

const pages = withPublicApi({ comments: true }, referencePages);

test.each(Object.entries({ DataFrame, Series, DataFrameGroupBy, Session }))(
  "the reference has every member of %s, with an example",
  (name, { prototype }) => {
    const sections = pages.get(`${name}.md`)!.split(/^## /m);
    const isShown = (member: string) => sections.some((text) => text.startsWith(`${member}\n`) && /```ts.*<details>/s.test(text));
    const members = Object.getOwnPropertyNames(prototype).filter(
      (member) => !(member in Object.prototype) && !member.startsWith("_"),
    );
    expect(members.filter((member) => !isShown(member))).toEqual([]);
  },
);

test("the reference's links lead to its pages and their headings", () => {
  const links = [...pages.values()].flatMap((text) => [...text.matchAll(/\]\(([\w.-]+\.md)(?:#(\w+))?\)/g)]);
  const isBroken = ([, file, heading]: string[]) =>
    !pages
      .get(file)
      ?.toLowerCase()
      .includes(heading ? `## ${heading}\n` : "# ");
  expect(links.length).toBeGreaterThan(100);
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});
