import assert from "node:assert/strict";
import fc from "fast-check";
import { Selection } from "../../../src/project/selection.js";
import { httpRequest } from "../../../src/run/http-request.js";
import { lineCount, lineText, sourceFile } from "../../../src/text/source-file.js";
import { docs, request } from "../../support/pages.js";
import { jsonObjectText, settings } from "../../support/property.js";

const soup = (pieces, separator, maxLength) =>
  fc
    .array(
      fc.oneof(
        { weight: 9, arbitrary: fc.constantFrom(...pieces) },
        { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 4 }) },
      ),
      { maxLength, size: "max" },
    )
    .map((parts) => parts.join(separator));

const modifiers = soup(
  [
    "s/",
    "/",
    "\\",
    "a",
    "$1",
    "(",
    ")",
    "$",
    " ",
    "continued",
    "skip:",
    "setup:",
    "teardown:x",
    "catch:",
    "warning:",
    "non_json",
    "[",
    "]",
    "\\n",
    ",",
  ],
  "",
  8,
);
const content = soup(
  [
    "GET /",
    "PUT a?b=c&d",
    "\n",
    "\n",
    "{",
    "}",
    "[",
    "]",
    '"a"',
    '"',
    '"""',
    ":",
    ",",
    "1",
    "...",
    "$body.a",
    "// c",
    "/*",
    "*/",
    "#",
    "<1>",
    " ",
    "startyaml\n",
    "endyaml",
    "- do: ",
    "- match: ",
    "raw: ",
    "*x",
    "&x ",
    "'",
    "/",
  ],
  "",
  14,
);
const directive = fc
  .tuple(fc.constantFrom("TEST", "TESTRESPONSE"), modifiers)
  .map(([name, text]) => `${name}[${text}]`);
const LINES = [
  "[source,console]",
  "[source,console-result]",
  "[source,js]",
  "----",
  "-----",
  "////",
  "```console",
  "```",
  "~~~",
  "+",
  "",
  "// TESTSETUP",
  "% TEARDOWN",
  "// CONSOLE",
  "<!--",
  "-->",
  "> ```json",
  "- ```",
  "GET /",
  "{}",
  "# a",
  "a\r",
];
const anyText = fc
  .array(
    fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...LINES) },
      { weight: 1, arbitrary: content },
      { weight: 1, arbitrary: directive.map((text) => `// ${text}`) },
    ),
    { maxLength: 25, size: "max" },
  )
  .map((lines) => lines.join("\n"));
const suiteText = soup(
  [
    "a:",
    "setup:",
    "\n",
    "\n  - ",
    "\n    ",
    "---\n",
    "do: ",
    "skip: ",
    "requires: ",
    "version: ",
    "match: ",
    "set: ",
    "close_to: ",
    "length: ",
    "search: ",
    "body: ",
    "catch: ",
    "{",
    "}",
    "[",
    "]",
    "x",
    "1",
    ", ",
    '"',
    "|\n",
    "*x",
    "&x ",
    "? ",
    "!!set ",
  ],
  "",
  20,
);

describe("any text", () => {
  const projects = {};
  const load = (name, text, config = "") => {
    projects[config] ??= new Selection({ cwd: docs({ "docs-test.yml": config }) }).project;
    return projects[config].load(
      { path: name, name, kind: name.endsWith(".yml") ? "suite" : "page" },
      sourceFile(name, text),
    );
  };
  const assertLocated = (page) => {
    for (const { line, message } of [...page.errors, ...page.warnings])
      assert.ok(line >= 1 && line <= Math.max(1, lineCount(page.source)), `${line}: ${message}`);
    for (const test of page.tests)
      assert.ok(
        test.problem ||
          test.skip !== undefined ||
          page.file.kind === "suite" ||
          test.stages.some(({ steps }) => steps.length > 0),
        "a test that does nothing",
      );
  };

  for (const [name, config] of [
    ["page.adoc", ""],
    ["page.md", ""],
    ["page.md", "infer: true\nisolation: page"],
  ]) {
    it(`gives tests or located errors as ${name} ${config.split("\n")[0]}`, () =>
      fc.assert(
        fc.asyncProperty(anyText, async (text) => assertLocated(await load(name, text, config))),
        settings(400),
      ));
  }

  it("gives tests or located errors as a suite", () =>
    fc.assert(
      fc.asyncProperty(suiteText, async (text) => assertLocated(await load("suite.yml", text))),
      settings(500),
    ));

  it("gives tests or located errors as a request, a result and their directives", () =>
    fc.assert(
      fc.asyncProperty(content, content, fc.array(directive, { maxLength: 1 }), async (first, second, directives) => {
        assertLocated(
          await load("page.adoc", `${request(first, ...directives)}[source,console-result]\n----\n${second}\n----\n`),
        );
      }),
      settings(1000),
    ));

  it("never loses a console block in silence", () =>
    fc.assert(
      fc.asyncProperty(anyText, anyText, async (before, after) => {
        const page = await load("page.adoc", `${before}\n\n[source,console]\n----\nGET /marked\n----\n${after}`);
        const isUsed = page.snippets.some(({ snippet }) => lineText(page.source, snippet.line + 1) === "GET /marked");
        assert.ok(isUsed || page.errors.length + page.warnings.length > 0);
      }),
      settings(400),
    ));

  it("sends a body with the keys and numbers that the page wrote", () =>
    fc.assert(
      fc.asyncProperty(jsonObjectText, async (body) => {
        const { tests } = await load("page.adoc", request(`PUT /a\n${body}`));
        assert.equal(httpRequest(tests[0].stages[0].steps[0]).body, body);
      }),
      settings(300),
    ));
});
