import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const CHROMIUM = (Deno.env.get("PATH") ?? "").split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name))).find(existsSync);

/** A test that needs Chromium. Where there is none on PATH it shows as ignored, but with CI set it fails. */
export function browserTest(name, body) {
  const ignore = !CHROMIUM && !Deno.env.get("CI");
  Deno.test({ name: ignore ? `${name} (no chromium on PATH)` : name, ignore, fn: body });
}

/** Opens a page from file:// with the network off, waits for its charts, and fails on any complaint or request. */
export async function withPage(path, work) {
  assert.ok(CHROMIUM, "there is no chromium on PATH");
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS });
  try {
    const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(120_000);
    const complaints = [];
    page.on("console", (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || complaints.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector("html[data-drawn]");
    await work(page);
    assert.deepEqual(complaints, []);
  } finally {
    await browser.close();
  }
}

/** How many marks each chart on the page has drawn. */
export function markCounts(page) {
  return page.$$eval(".chart", (charts) => charts.map((chart) => chart.querySelectorAll(".role-mark > *").length));
}
