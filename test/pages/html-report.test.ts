import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import type { ReporterContext } from "../../src/report/events.js";
import { htmlReporter } from "../../src/report/html/html.js";
import { junitReporter } from "../../src/report/junit.js";
import type { Report } from "../../src/report/report.js";
import { failed, HOSTILE, passed, render, reportFullOf, reportOf, skipped } from "../support/sample-reports.js";
import { scratch } from "../support/scratch.js";
import { skip } from "../support/server-fixture.js";

function findChromium(): string | undefined {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) =>
      ["google-chrome", "chromium", "chromium-browser", "chrome.exe"].map((name) => path.join(folder, name)),
    )
    .find((file) => fs.existsSync(file));
}

const wrongBird = failed("search/b.md", 10, {
  message: "the response is not as expected",
  differences: [
    {
      kind: "changed",
      path: "bird",
      file: "search/b.md",
      line: 15,
      expected: '"a wren"',
      actual: '"a robin"',
      message: "",
    },
    { kind: "extra", path: "took", file: "search/b.md", line: 14, actual: "3", message: "" },
  ],
  excerpt: [
    { line: 15, text: '  "bird": "a wren"' },
    { line: 16, text: "}" },
  ],
});

const book = reportOf({
  tests: [
    passed("index/a.md", 1, { durationMs: 2500, title: "Nests" }),
    skipped("index/a.md", 9, "needs a licence"),
    { ...failed("index/c.md", 1), known: true },
    { ...wrongBird, durationMs: 40 },
  ],
  unconverted: [{ page: "old/d.md", line: 3 }],
});

describe("the html reporter, in Chromium", () => {
  let browser: Browser | undefined;
  /** Errors, refusals of the page's own security policy, and requests for anything but the report. */
  let trouble: string[] = [];

  async function open(
    report: Report,
    context: Partial<ReporterContext> = {},
    options: BrowserContextOptions = {},
  ): Promise<Page> {
    assert.ok(browser);
    const folder = scratch({ "report.html": render(htmlReporter, report, context) });
    const url = pathToFileURL(path.join(folder, "report.html")).href;
    const page = await browser.newPage({ offline: true, ...options });
    page.on("console", (message) => trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("request", (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    return page;
  }
  const texts = async (page: Page, selector: string): Promise<string[]> =>
    (await page.locator(selector).allTextContents()).map((text) => text.replace(/\s+/g, " ").trim());
  const shown = (page: Page): Promise<string[]> => texts(page, "section:not([hidden]) .entry:not([hidden]) .place");

  before(async function () {
    const executablePath = findChromium();
    if (!executablePath) skip(this, "there is no Chromium on the PATH");
    browser = await chromium.launch({ executablePath });
  });
  afterEach(async () => {
    for (const context of browser?.contexts() ?? []) await context.close();
    const seen = trouble;
    trouble = [];
    assert.deepEqual(seen, []);
  });
  after(() => browser?.close());

  it("puts failures first, with their differences side by side and the lines to fix", async () => {
    const page = await open(book);
    assert.equal(await page.title(), "docs-test failed");
    assert.deepEqual(await shown(page), ["search/b.md:15", "index/c.md:6", "index/a.md:9", "index/a.md:1"]);
    assert.deepEqual(await texts(page, ".differences td"), ['"a wren"', '"a robin"', "nothing", "3"]);
    assert.deepEqual(await texts(page, ".differences mark"), ["wren", "robin", "3"]);
    assert.deepEqual(await texts(page, ".excerpt mark"), ['15 "bird": "a wren"']);
    const [left, right] = await Promise.all(
      [".expected", ".actual"].map((side) => page.locator(side).first().boundingBox()),
    );
    assert.ok(left && right && left.y === right.y && left.x < right.x);
  });

  it("searches and filters, from the keyboard too", async () => {
    const page = await open(book);
    const search = page.getByRole("searchbox", { name: "Search" });
    await search.fill("ROBIN search/");
    assert.deepEqual(await shown(page), ["search/b.md:15"]);
    await search.fill("index/");
    await page.getByRole("radio", { name: "Known failures" }).check();
    assert.deepEqual(await shown(page), ["index/c.md:6"]);
    await page.keyboard.press("ArrowRight");
    assert.deepEqual(await shown(page), ["index/a.md:9"]);
    await search.fill("heron");
    assert.ok(await page.getByText("Nothing to show.").isVisible());
  });

  it("shows coverage by folder and the slowest tests, and each leads to its tests", async () => {
    const page = await open(book);
    assert.deepEqual(await texts(page, "#coverage tbody th"), ["index/", "old/", "search/"]);
    assert.equal((await texts(page, "#coverage td")).join(" "), "2 1 0 0 0 1 1 0 0");
    assert.equal(await page.locator("#coverage rect.unconverted").count(), 1);
    assert.deepEqual(await texts(page, "#slowest tbody tr"), [
      "index/a.md:1 2.5 s",
      "search/b.md:10 40 ms",
      "index/c.md:1 10 ms",
    ]);
    await page.getByRole("button", { name: "search/", exact: true }).click();
    assert.deepEqual(await shown(page), ["search/b.md:15"]);
  });

  it("follows the reader's colour scheme, and fits a phone", async () => {
    const page = await open(book, {}, { viewport: { width: 375, height: 700 } });
    const brightness = async (): Promise<number> =>
      Number(/\d+/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor")));
    assert.ok((await brightness()) > 200);
    await page.emulateMedia({ colorScheme: "dark" });
    assert.ok((await brightness()) < 50);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 375);
  });

  it("can be read without scripts", async () => {
    const page = await open(book, {}, { javaScriptEnabled: false });
    assert.ok(await page.locator(".differences").isVisible());
    assert.ok(await page.locator("form").isHidden());
  });

  it("never calls an incomplete run a pass, and says a fault once", async () => {
    const stopped = await open(reportOf({ tests: [passed("a.md", 1)], incomplete: true }));
    assert.match((await texts(stopped, "header")).join(), /^docs-test failed.*The run is incomplete/);
    const errors = [{ page: "a.md", line: 6, message: "wrong" }];
    assert.deepEqual(await shown(await open(reportOf({ tests: [failed("a.md", 1)], errors }))), ["a.md:6"]);
  });

  it("shows what lint found, or that it found nothing", async () => {
    const warnings = [{ page: "a.md", line: 2, message: "odd", rule: "near-directive" }];
    const page = await open(reportOf({ warnings }), { command: "lint" });
    assert.deepEqual(await texts(page, "h1, .entry"), ["docs-test lint passed", "a.md:2 odd [near-directive]"]);
    assert.ok(await (await open(reportOf({}), { command: "lint" })).getByText("0 errors, 0 warnings").isVisible());
  });

  it("keeps text from pages and servers as text", async () => {
    const page = await open(reportFullOf(HOSTILE));
    assert.deepEqual([await page.locator("img").count(), await page.locator("script").count()], [0, 1]);
    assert.match(
      (await texts(page, ".hint")).join(),
      /^<\/script><\/pre><img src=x onerror="document.title=1">]]>&nbsp;/,
    );
    assert.doesNotMatch(render(htmlReporter, reportFullOf(HOSTILE)), /[^\n -\uffff]|^\s*::|##\[/m);
  });

  it("finds the junit report of such text well-formed", async () => {
    const page = await open(reportOf({}));
    const xml = JSON.stringify(render(junitReporter, reportFullOf(HOSTILE)));
    const parsed = `new DOMParser().parseFromString(${xml}, "text/xml")`;
    const names = await page.evaluate(
      `Array.from(${parsed}.querySelectorAll("testcase *, parsererror"), (e) => e.tagName)`,
    );
    assert.deepEqual(names, ["failure", "error", "skipped"]);
  });
});
