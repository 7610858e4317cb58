import { existsSync, mkdirSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { chromium, type Page } from "playwright-core";
import { afterAll, expect } from "vitest";

export const SCREENSHOTS = resolve(".tmp/screenshots");

function executable(): string {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error("The browser tests need Chromium. Put it on PATH, or set CHROMIUM to its path.");
  return found;
}

/** Starts Chromium for a test file. Gives a function that lends a page, and fails if it errs or reaches past 127.0.0.1. */
export async function startChromium() {
  mkdirSync(SCREENSHOTS, { recursive: true });
  const browser = await chromium.launch({
    executablePath: executable(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
  });
  afterAll(() => browser.close());
  // A zone far from UTC shows up times that shift.
  const page = await browser.newPage({ timezoneId: "Pacific/Honolulu" });
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
  await page.route(
    (url) => url.protocol !== "file:" && url.hostname !== "127.0.0.1",
    (route) => {
      problems.push(`A request for ${route.request().url()}`);
      return route.abort();
    },
  );
  return async ([width, height]: [number, number], use: (page: Page) => Promise<void>) => {
    await page.setViewportSize({ width, height });
    try {
      await use(page);
    } finally {
      expect.soft(problems.splice(0)).toEqual([]);
    }
  };
}
