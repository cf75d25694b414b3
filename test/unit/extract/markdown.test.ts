import assert from "node:assert/strict";
import { fence, listed, planned, spelled } from "../../support/pages.js";

const found = async (page, name = "page.md") =>
  (await planned({ [name]: page })).snippets.map(({ snippet }) => [snippet.line, snippet.content.text]);

describe("snippets in Markdown", () => {
  for (const [where, page, line] of [
    ["between tildes", "~~~console\nGET /\n~~~\n", 1],
    ["whose language is in braces", "```{console}\nGET /\n```\n", 1],
    ["after front matter", "---\ntitle: x\n---\n```console title=x\nGET /\n```\n", 4],
    ["in a list", "1. Run:\n\n   ```console\n   GET /\n   ```\n", 3],
    ["in a quote", "> ```console\n> GET /\n> ```\n", 1],
    ["in a tab", "::::{tab-set}\n:::{tab-item} A\n```console\nGET /\n```\n:::\n::::\n", 3],
    ["in a tab that is a fence", "````{tab-item} A\n```console\nGET /\n```\n````\n", 2],
    [
      "in an indented component",
      "<Tabs>\n  <TabItem>\n      ```console\n      GET /\n      ```\n  </TabItem>\n</Tabs>\n",
      3,
    ],
    ["under details", "<details>\n<summary>More</summary>\n```console\nGET /\n```\n</details>\n", 3],
    ["in an HTML comment", "<!--\n```console\nGET /\n```\n-->\n", 2],
    ["in an MDX comment", "{/*\n```console\nGET /\n```\n*/}\n", 2],
  ]) {
    it(`finds a fence ${where}`, async () => assert.deepEqual(await found(page), [[line, "GET /\n"]]));
  }

  it("leaves a fence alone that a longer fence shows as text", async () => {
    assert.deepEqual(await found(`\`\`\`\`markdown\n${fence("console", "GET /", "% TEST[continued]")}\`\`\`\`\n`), []);
  });

  for (const directive of [
    "% TEST[skip:why]",
    "<!-- TEST[skip:why] -->",
    "{/* TEST[skip:why] */}",
    "\n{% include copy.html %}\n\n  %TEST[skip:why]",
  ]) {
    it(`reads ${directive.trim().split("\n").at(-1)}`, async () => {
      assert.equal((await listed({ "page.mdx": fence("console", "GET /", directive) })).tests[0].skipReason, "why");
    });
  }

  it("warns of a misspelt language, and of AsciiDoc's way to write a directive", async () => {
    const { warnings } = await listed({
      "a.md": fence("console", "GET /", "// TEST[continued]") + fence("console-reslt", "{}"),
    });
    assert.match(
      spelled(warnings).join("\n"),
      /^a.md:4: .* as <!-- TEST -->\na.md:6: .* Write console-result, [^\n]*$/,
    );
  });

  it("reports a directive after prose, and a fence that is not closed", async () => {
    const { errors } = await listed({
      "a.md": `${fence("console", "GET /")}Text\n% TEST[continued]\n`,
      "b.md": `\`\`\`sh\nls\n\n${fence("console", "GET /")}`,
    });
    assert.match(
      spelled(errors).join("\n"),
      /^a.md:6: this TEST belongs to no snippet.*\nb.md:1: this block is never closed before the fence on line 4\.$/,
    );
  });
});

describe("docs with no directives", () => {
  const inferring = (page) => ({ "docs-test.yml": "infer: true", "page.md": page });
  const roles = async (page) =>
    (await planned(inferring(page))).snippets.map(({ snippet, role }) => `${snippet.line} ${role}`);

  it("pairs a request with the next JSON block, past Liquid tags and details", async () => {
    const page = `${fence("json", "GET /", "{% include copy-curl.html %}")}<details>\n\n${fence("json", "{}")}</details>\n${fence("json", "{}")}`;
    assert.deepEqual(await roles(page), ["1 test", "8 result"]);
  });

  it("takes no result from past a heading, and no test from prose or another language", async () => {
    assert.deepEqual(
      await roles(
        `${fence("", "GET /")}## Next\n${fence("json", "{}")}${fence("", "Get the bird")}${fence("py", "GET /")}`,
      ),
      ["1 test"],
    );
  });

  it("skips a template, but not dots in quotes", async () => {
    const { tests } = await listed(
      inferring(fence("json", 'GET /_search\n{ "query": ... }') + fence("json", 'GET /_search\n{ "q": "..." }')),
    );
    assert.deepEqual(
      tests.map(({ skipReason }) => skipReason),
      ["a template: its request holds a bare ...", undefined],
    );
  });

  it("reports a request that cannot be parsed, and warns of a result that cannot", async () => {
    const { errors, warnings } = await listed(
      inferring(fence("json", 'GET /\n{ "a": 1 "b": 2 }') + fence("json", "GET /") + fence("json", '"hits": {}')),
    );
    assert.match(spelled(errors).join(), /^page.md:3: this body is not JSON/);
    assert.match(spelled(warnings).join(), /^page.md:11: .*not compared/);
  });
});
