import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Reporter, ReporterContext } from "../events.js";
import { outcomeOf, STOPPED } from "../outcome.js";
import { type NextStep, nextSteps, provedLines } from "../overview.js";
import { totalsLine } from "../pretty-summary.js";
import { passes, type Report } from "../report.js";
import { apiCoverage } from "./apis.js";
import { bar } from "./bar.js";
import { coverage, slowest } from "./charts.js";
import { type Group, groupsOf } from "./entries.js";
import { html, Markup } from "./markup.js";

export function htmlReporter(context: ReporterContext): Reporter {
  return (event) => {
    if (event.type === "end") context.write(documentOf(event.report, context).toString());
  };
}

function documentOf(report: Report, { command, showAll }: ReporterContext): Markup {
  const [style, script] = [asset("page.css"), asset("page.js")];
  const verdict = passes(report) ? "passed" : "failed";
  const title = `docs-test ${command === "lint" ? "lint " : ""}${verdict}`;
  const groups = groupsOf(report, showAll || command === "lint");
  const { stopped, failures } = outcomeOf(report);
  const ofTests = groups.filter(({ kind }) => kind !== "warning");
  return html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src '${hash(style)}'; script-src '${hash(script)}'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title><style>${style}</style></head>
    <body><header class="${verdict}"><h1>${title}</h1>
    <p>${totalsLine(report, command)}${report.server && html` <span class="muted">on ${report.server}${report.distribution && ` (${report.distribution})`}</span>`}</p>
    ${stopped && html`<p class="stopped">${STOPPED}</p>`}
    ${report.tests.length > 0 && bar(Object.fromEntries(ofTests.map(({ kind, count }) => [kind, count])))}
    ${command !== "lint" && provedLines(report).map((line) => html`<p class="muted">${line}</p>`)}
    ${failures.folds.length > 0 && stepList(nextSteps(failures))}
    ${report.tests.length > 0 && html`<nav aria-label="Charts"><a href="#coverage">Coverage</a></nav>`}</header>
    ${groups.length > 0 && toolbar(groups)}
    <div class="columns"><main>${groups.map(section)}
    <p id="nothing" class="muted"${groups.length > 0 && html` hidden`}>Nothing to show.</p></main>
    <aside>${command !== "lint" && coverage(report)}${apiCoverage(report)}${slowest(report)}</aside></div>
    ${groups.length > 0 && html`<script>${script}</script>`}</body></html>\n`;
}

/** A browser opens the fold that a link leads into. */
function stepList(steps: readonly NextStep[]): Markup {
  const rows = steps.map(
    ({ code, count, sentence, details }) =>
      html`<tr><td>${count}</td><td><a href="#${code === "page" ? "failed" : code === "error" ? code : `cure-${code}`}">${sentence}</a>${details && html`<small>${details}</small>`}</td></tr>`,
  );
  return html`<h2>What the failed tests need</h2><table class="steps">${rows}</table>`;
}

/** It stays hidden where scripts may not run, as under Jenkins's default policy. */
function toolbar(groups: readonly Group[]): Markup {
  const filters = groups.map(
    ({ kind, heading, count }) =>
      html`<label class="key ${kind}"><input type="radio" name="kind" value="${kind}">${heading} <b>${count}</b></label>`,
  );
  return html`<form role="search" hidden>
    <input type="search" name="query" aria-label="Search" placeholder="Search pages, titles and messages" autocomplete="off">
    <fieldset aria-label="Show"><label><input type="radio" name="kind" value="" checked>All</label>${filters}</fieldset>
    <button type="button" name="expand">Expand all</button> <button type="button" name="collapse">Collapse all</button>
    <output class="muted" name="shown"></output></form>`;
}

function section({ kind, heading, count, entries }: Group): Markup {
  return html`<section id="${kind}" class="${kind}"><h2 class="key">${heading} <span class="muted">${count}</span></h2>
    <ul>${entries}</ul></section>`;
}

/** A browser hashes it after it has turned each line ending into a line feed. */
function asset(name: string): Markup {
  return new Markup(fs.readFileSync(new URL(name, import.meta.url), "utf8").replaceAll("\r\n", "\n"));
}

function hash(source: Markup): string {
  return `sha256-${createHash("sha256").update(source.toString()).digest("base64")}`;
}
