import { groupBy } from "../../text/group-by.js";
import { compareText } from "../../text/problem.js";
import { formatDuration } from "../../text/terminal.js";
import type { Report } from "../report.js";
import { bar } from "./bar.js";
import { type Content, html, type Markup } from "./markup.js";

const MOST_SLOW_TESTS = 10;

export function coverage({ tests, unconverted = [] }: Report): Content {
  const folderOf = (page: string): string => page.slice(0, page.lastIndexOf("/") + 1);
  const examples = [
    ...tests.map(({ page, status }) => ({ folder: folderOf(page), kind: status === "skipped" ? status : "tested" })),
    ...unconverted.map(({ page }) => ({ folder: folderOf(page), kind: "unconverted" })),
  ];
  if (examples.length === 0) return false;
  const folders = groupBy(examples, ({ folder }) => folder).sort(
    (a, b) => b.length - a.length || compareText(a[0].folder, b[0].folder),
  );
  const rows = folders.map((group) => {
    const [{ folder }] = group;
    const count = (wanted: string): number => group.filter(({ kind }) => kind === wanted).length;
    const counts = { tested: count("tested"), skipped: count("skipped"), unconverted: count("unconverted") };
    return html`<tr><th scope="row">${folder ? finder(folder) : html`<code>./</code>`}${bar(counts)}</th>
      ${Object.values(counts).map((number) => html`<td${number === 0 && html` class="muted"`}>${number}</td>`)}</tr>\n`;
  });
  const tested = examples.filter(({ kind }) => kind === "tested").length;
  return html`<section id="coverage"><h2>Coverage by folder</h2>
    <p class="muted">${Math.floor((100 * tested) / examples.length)}% tested: ${tested.toLocaleString("en")} of ${examples.length.toLocaleString("en")}</p>
    <div class="scrolls" tabindex="0" role="region" aria-label="Folders, the largest first"><table class="chart">
    <thead><tr><th scope="col">Folder</th><th scope="col" class="key tested">Tested</th>
    <th scope="col" class="key skipped">Skipped</th><th scope="col" class="key unconverted">Unconverted</th></tr></thead>
    <tbody>${rows}</tbody></table></div></section>`;
}

export function slowest({ tests }: Report): Content {
  const slow = tests
    .filter(({ status, durationMs }) => status !== "skipped" && durationMs > 0)
    .sort((a, b) => b.durationMs - a.durationMs)
    .slice(0, MOST_SLOW_TESTS);
  const rows = slow.map(
    ({ page, line, durationMs }) =>
      html`<tr><th scope="row">${finder(page, `${page}:${line}`)}${bar({ slow: durationMs }, slow[0]?.durationMs)}</th>
        <td>${formatDuration(durationMs)}</td></tr>\n`,
  );
  return (
    rows.length > 0 &&
    html`<section id="slowest"><h2>Slowest tests</h2><table class="chart">
      <thead><tr><th scope="col">Test</th><th scope="col">Time</th></tr></thead><tbody>${rows}</tbody></table></section>`
  );
}

function finder(query: string, label = query): Markup {
  return html`<button type="button" class="finder" value="${query}">${label}</button>`;
}
