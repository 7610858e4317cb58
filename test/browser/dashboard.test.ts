import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { startDashboard } from "../../examples/dashboard/server.js";
import { SCREENSHOTS, startChromium } from "./chromium.js";

const withPage = await startChromium();
const dashboard = await startDashboard();
afterAll(() => dashboard.close());

const settled = (page) => page.locator('main[aria-busy="false"]').waitFor();
const shoot = (page, name) => page.screenshot({ path: join(SCREENSHOTS, `dashboard-${name}.png`), fullPage: true });

test("the filters change the count, the chart, the table and the SQL", () =>
  withPage([1280, 800], async (page) => {
    await page.goto(dashboard.url);
    await settled(page);
    expect(await page.textContent("#status")).toBe("3,000,000 flights");
    expect(await page.locator("#chart .scatterlayer .trace").count()).toBe(2);
    await shoot(page, "start");

    // Each change closes the request before it.
    await page.selectOption("[name=origin]", "SFO");
    await page.fill("[name=from]", "2001-03-01");
    await page.selectOption("[name=chart]", "histogram");
    await settled(page);
    const expected: any = await (await fetch(`${dashboard.url}api/report?origin=SFO&from=2001-03-01`)).json();
    expect(await page.textContent("#status")).toBe(`${expected.count.toLocaleString("en-US")} flights`);
    expect(await page.locator("tbody td:first-child").allTextContents()).toEqual(
      expected.routes.map(({ destination }) => `SFO – ${destination}`),
    );
    expect(await page.locator("#chart .bars .point").count()).toBe(48);
    expect(await page.textContent("#queries")).toMatch(/SFO.*group by|group by.*SFO/is);
    await shoot(page, "filtered");

    await page.selectOption("[name=destination]", "SFO");
    await settled(page);
    expect([await page.textContent("#status"), await page.locator("tbody tr").count()]).toEqual(["0 flights", 0]);
  }));

test("an address restores its filters, also on a narrow screen", () =>
  withPage([420, 800], async (page) => {
    await page.goto(`${dashboard.url}?origin=BOS&chart=box`);
    await settled(page);
    expect(await page.inputValue("[name=origin]")).toBe("BOS");
    expect(await page.locator("#chart path.box").count()).toBeGreaterThanOrEqual(6);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(420);
    await shoot(page, "narrow");
  }));

test("an upload is summarised as text, and can be saved as Parquet", () =>
  withPage([1280, 800], async (page) => {
    await page.goto(dashboard.url);
    await settled(page);
    await page.setInputFiles("#upload input", { name: "rain.csv", mimeType: "text/csv", buffer: Buffer.from("<b>a\n1\n2\n") });
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#upload button")]);
    expect(download.suggestedFilename()).toBe("rain.parquet");
    expect(await page.textContent("#upload pre")).toBe("Rows: 2\n<b>a: int64, 0 missing");
    await shoot(page, "upload");
  }));
