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
    ["in a definition", "Term\n:   ```console\n    GET /\n    ```\n", 2],
    ["of MkDocs, with an id before its language", "``` { #first .console }\nGET /\n```\n", 1],
    ["in a tab of MkDocs", '=== "A"\n\n    ```console\n    GET /\n    ```\n', 3],
    ["in a code block of Docusaurus", "````mdx-code-block\n<Tabs>\n\n```console\nGET /\n```\n\n</Tabs>\n````\n", 4],
    ["of colons", ":::{code-block} console\nGET /\n:::\n", 1],
    ["of MyST, with options", "```{code-block} console\n:caption: Root\n:linenos:\n\nGET /\n```\n", 1],
    ["of MyST, with options in YAML", "```{code} console\n---\ncaption: Root\n---\nGET /\n```\n", 1],
    ["that is Jekyll's highlight tag", "{% highlight console linenos %}\nGET /\n{% endhighlight %}\n", 1],
    ["that is Hugo's highlight shortcode", '{{< highlight console "linenos=true" >}}\nGET /\n{{< /highlight >}}\n', 1],
    ["that is a shortcode with a language", '{{< tab header="A" lang="console" >}}\nGET /\n{{< /tab >}}\n', 1],
    ["with raw tags on its lines", "{% raw %}```console\nGET /\n```{% endraw %}\n", 1],
    ["in a capture", "{% capture note %}\nRun:\n```console\nGET /\n```\n{% endcapture %}\n", 3],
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

  for (const [heading, isResult] of [
    ["Example response", true],
    ["Sample JSON response: one pond", true],
    ["**Response**", true],
    ["Expected output {#output}", true],
    ["Response body fields", false],
    ["Example response fields", false],
    ["Example error response", false],
    ["Paginating results", false],
    ["Parameters\n\n## Response", false],
  ]) {
    it(`takes ${isResult ? "the" : "no"} result from under the heading ${JSON.stringify(heading)}`, async () => {
      const found = await roles(`${fence("json", "GET /")}## ${heading}\n\n${fence("json", '{ "a": 1 }')}`);
      assert.equal(found.length, isResult ? 2 : 1);
    });
  }

  it("takes no result from past a request that is no test", async () => {
    for (const other of [
      fence("python", "GET /other"),
      "    GET /other\n\n",
      fence("json", "GET /other", "<!-- NOTCONSOLE -->"),
    ])
      assert.deepEqual(await roles(fence("json", "GET /") + other + fence("json", '{ "a": 1 }')), ["1 test"]);
  });

  const skipOf = async (page) => (await listed(inferring(page))).tests[0].skipReason;

  for (const text of [
    "PUT /{index}",
    "GET /_index_template/<template name>",
    "GET /ponds/_doc/:id",
    "GET /$INDEX/_search",
    "GET /_nodes[/stats]",
    "POST /_plugins/_ml/models/your_model_id/_deploy",
    "GET /_cat/...",
    "GET /_search?scroll=<time>",
    'PUT /ponds\n{ "settings": <settings> }',
  ]) {
    it(`skips the template ${JSON.stringify(text)}`, async () =>
      assert.match(await skipOf(fence("json", text)), /^a template/));
  }

  for (const text of [
    "PUT /<logs-{now/d}-1>",
    "PUT /%3Clogs-{now/M{yyyy.MM}}%3E",
    "GET /remote:ponds/_search?q=depth:[1 TO 2]",
    "GET /_search?q=depth:<3",
    'GET /_search?source={"size":0}',
    'PUT /ponds/_doc/1 { "html": "<b>", "name": "{name}" }',
    "PUT /ponds\nGET /ponds",
    "GET /yours # Not <this>",
  ]) {
    it(`sends ${JSON.stringify(text)}`, async () => assert.equal(await skipOf(fence("json", text)), undefined));
  }

  it("skips a list of endpoints, but not one with a body or a TEST mark", async () => {
    for (const page of [
      `## Endpoint\n${fence("json", "POST /_aliases")}`,
      `**Path and HTTP methods**\n\n${fence("json", "GET /_stats")}`,
      fence("json", "GET /_analyze\nPOST /_analyze"),
    ])
      assert.match(await skipOf(page), /^a list of endpoints/);
    assert.equal(await skipOf(`## Endpoint\n${fence("json", "POST /_aliases\n{}")}`), undefined);
    assert.equal(await skipOf(`## Endpoint\n${fence("json", "GET /_stats", "<!-- TEST -->")}`), undefined);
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
