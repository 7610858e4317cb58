import { inspect } from "node:util";
import * as pt from "pintail";
import { expect, test, vi } from "vitest";

const hostile = new pt.DataFrame({ "<b>": ["<script>alert(1)</script>", "a|b \\x & 5% _c_", "\x1b[31mred\n"] });

test("text stays text in every format", async () => {
  expect(await hostile.toHtml()).not.toMatch(/<script|<b>/);
  expect(await hostile.toHtml()).toContain("<td>&lt;script&gt;alert(1)&lt;/script&gt;</td>");
  expect(await hostile.toMarkdown()).toContain("a\\|b \\\\x \\& 5% \\_c\\_");
  expect(await hostile.toLatex()).toContain("a\\textbar{}b \\textbackslash{}x \\& 5\\% \\_c\\_");
  expect(await hostile.toText()).toContain("\\x1b[31mred\\n");
});

test("gradient shades from the smallest value to the largest", async () => {
  const html = await new pt.DataFrame({ a: [1, null, 3], b: [1, 2, 3] }).toHtml({ gradient: ["a"] });
  expect(html.match(/background-color: #\w+/g)).toEqual(["background-color: #f7fbff", "background-color: #084594"]);
  await expect(hostile.toHtml({ gradient: ["<b>"] })).rejects.toMatchObject({ code: "WRONG_DTYPE" });
});

test("show and info print", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await pt.range(5).show(1);
  await new pt.DataFrame({ a: [1, null], b: ["x", "y"] }).info();
  const [shown, info] = log.mock.calls.flat();
  log.mockRestore();
  expect(shown).toBe("   id\n0   0\n\n[Showing only the first 1 rows]");
  expect(info).toMatch(/Index: 2 entries.* 0 +a +1 non-null +int64.* 1 +b +2 non-null +str.*dtypes: int64\(1\), str\(1\)/s);
});

test("console.log runs nothing, and points to show", async () => {
  expect(inspect(pt.range(1e15))).toBe("DataFrame { id: int64 }\nIndex { int64 }\nLazy: use `await df.show()` to see the rows.");
  expect(inspect(await pt.range(1).collect())).toBe("   id\n0   0");
});
