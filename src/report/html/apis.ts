import { type ApiCoverage, apisByState, apisLine } from "../api-coverage.js";
import type { Report } from "../report.js";
import { type Content, html } from "./markup.js";

export function apiCoverage({ apis }: Report): Content {
  if (!apis) return false;
  const row = ({ name, routes, examples, passed = 0 }: ApiCoverage): Content =>
    html`<tr><th scope="row" title="${routes.join(", ")}"><code>${name}</code></th><td>${examples}</td><td>${passed}</td></tr>\n`;
  const groups = apisByState(apis).map(
    (
      group,
    ) => html`<details><summary><span class="row">${group.heading} <span class="muted">${group.apis.length}</span></span></summary>
      <div class="scrolls" tabindex="0" role="region" aria-label="APIs: ${group.heading}"><table class="chart">
      <thead><tr><th scope="col">API</th><th scope="col">Examples</th><th scope="col">Passed</th></tr></thead>
      <tbody>${group.apis.map(row)}</tbody></table></div></details>`,
  );
  return html`<section id="apis"><h2>Coverage by API</h2><p class="muted">${apisLine(apis)}</p>${groups}</section>`;
}
