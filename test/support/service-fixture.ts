import fs from "node:fs";
import path from "node:path";
import { stringify } from "yaml";
import { fence } from "./pages.js";
import { repository, scratch } from "./scratch.js";

export const COUNTER = fs.readFileSync(path.join(repository, "test/support/counter-service.mjs"), "utf8");

/** A request to the counter, and the count that it must answer. */
export const counts = (method, count) =>
  fence("console", `${method} /count`) + fence("console-result", `{ "count": ${count} }`);

/** Docs whose service is the counter. `journal()` gives what its processes have written down. */
export function counterDocs(pages, { env, ...service } = {}, config = {}) {
  const file = path.join(scratch({ journal: "" }), "journal");
  const command = [process.execPath, "counter.mjs", "{port}", "{dir}"];
  const cwd = scratch({
    ...pages,
    "counter.mjs": COUNTER,
    "docs-test.yml": stringify({
      ...config,
      service: { command, ready: "/health", env: { JOURNAL: file, ...env }, ...service },
    }),
  });
  const journal = () => fs.readFileSync(file, "utf8").split("\n").filter(Boolean).map(JSON.parse);
  return {
    cwd,
    journal,
    journalFile: file,
    starts: () => journal().filter(({ started }) => started),
    requests: () => journal().filter(({ request }) => request),
  };
}

export const statuses = ({ tests }) => tests.map(({ status }) => status);
