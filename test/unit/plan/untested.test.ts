import assert from "node:assert/strict";
import path from "node:path";
import fc from "fast-check";
import { defaultConfig } from "../../../src/config/load-config.js";
import { check } from "../../../src/index.js";
import { stepsOf } from "../../../src/plan/test.js";
import { Project } from "../../../src/project/project.js";
import { sourceFile } from "../../../src/text/source-file.js";
import { block, fence, listed, planned, request, result } from "../../support/pages.js";
import { settings } from "../../support/property.js";
import { scratch } from "../../support/scratch.js";

const TEST = fence("console", "GET /ponds");
const markdown = (page, config = "") => listed({ "docs-test.yml": config, "page.md": page });

describe("examples that no test covers", () => {
  for (const [name, page, line, reason] of [
    ["a request in another language", fence("json", "GET /nope"), 1, /in a json block/],
    ["a request below other text", fence("text", "Run this:\nGET /nope"), 1, /on line 3/],
    ["a request behind a prompt", fence("console", "$ GET /nope"), 1, /Remove the prompt/],
    ["a request for an index alone", fence("json", "GET nope"), 1, /in a json block/],
    ["a curl command", fence("bash", "curl localhost:9200/nope"), 1, /curl command/],
    ["a misspelt method", fence("json", "ET /nope"), 1, /does not start with a method/],
    ["a missing method", fence("json", "/nope/_search\n{}"), 1, /does not start with a method/],
    ["indented code", "Run:\n\n    GET /nope\n", 3, /no code block/],
    ["HTML", '<pre><code class="language-console">GET /nope</code></pre>\n', 1, /no code block/],
    ["a component", '<CodeBlock language="console">{`GET /nope`}</CodeBlock>\n', 1, /no code block/],
    [
      "a request that is marked as a result",
      TEST + fence("console", "GET /nope", "<!-- TESTRESPONSE[skip:x] -->"),
      5,
      /marked as a result/,
    ],
    ["a TESTSETUP with no test", fence("console", "GET /nope", "<!-- TESTSETUP -->"), 1, /this page has none/],
    ["JSON below a test", TEST + fence("json", '{ "a": 1 }'), 5, /reads like a response/],
    [
      "a second response",
      `${TEST}${fence("console-result", "{}")}Or it returns:\n\n${fence("json", '{ "a": 1 }')}`,
      11,
      /reads like a response/,
    ],
    ["a response below its status", TEST + fence("json", '200 OK\n{ "a": 1 }'), 5, /reads like a response/],
    ["text that is called the response", `${TEST}The response is:\n\n${fence("text", "a,b")}`, 7, /non_json/],
    [
      "JSON in a part of a section of responses",
      `${TEST}## Example responses\n\n### With waiting\n\n${fence("json", '{ "a": 1 }')}`,
      9,
      /reads like a response/,
    ],
    ["a table below _cat", fence("console", "GET /_cat/indices") + fence("", "index\nponds"), 5, /non_json/],
    [
      "a result past a request that is no test",
      TEST + fence("sh", "curl localhost/x", "<!-- NOTCONSOLE -->") + fence("console-result", "{}"),
      10,
      /request on line 5/,
    ],
  ]) {
    it(`lists ${name}, with a warning`, async () => {
      const { untested, warnings, errors } = await markdown(page);
      assert.deepEqual(
        [untested.map((one) => one.line), warnings.map((one) => one.line), errors],
        [[line], [line], []],
      );
      assert.match(untested[0].reason, reason);
    });
  }

  for (const [name, page] of [
    ["prose about a request", "Call `GET /ponds` first.\nGET /ponds lists the ponds.\n\n`GET /ponds`\n"],
    [
      "a table and a list of endpoints",
      "| GET /ponds | Lists |\n| ```GET /a``` | b |\n\n- GET /ponds\n\n## GET /ponds\n",
    ],
    ["SQL and Redis", fence("sql", "DELETE FROM ponds") + fence("text", "GET pond")],
    ["a download", fence("sh", "curl -L -O https://example.com/a.zip\ncurl -fsSL https://example.com/i | sh")],
    ["a shell session", fence("console", "$ bin/plugin install a\nInstalled") + fence("console", "me@host:~$ ls")],
    [
      "other prompts",
      ["(venv) $ ls", "bash-5.1# ls", "PS C:\\> dir", "# systemctl start a", "docker run a", "#!/bin/sh\nrun", "ls -l"]
        .map((line) => fence("console", line))
        .join(""),
    ],
    ["a sample of markup", `\`\`\`\`md\n${TEST}\`\`\`\`\n`],
    ["a comment", `<!--\nGET /ponds\n${fence("json", "GET /ponds")}-->\n`],
    [
      "a block that is marked as no example",
      fence("json", "GET /ponds", "<!-- NOTCONSOLE -->") + fence("json", '{ "a": 1 }'),
    ],
    [
      "the response of a skipped test",
      fence("console", "GET /", "<!-- TEST[skip:why] -->") + fence("json", '{ "a": 1 }'),
    ],
    ["a summary of tokens", TEST + fence("text", "[ quick, fox ]")],
    ["JSON in another section", `${TEST}## Settings\n\n${fence("json", '{ "a": 1 }')}`],
  ]) {
    it(`says nothing of ${name}`, async () => {
      const { warnings, errors } = await markdown(page);
      assert.deepEqual([...warnings, ...errors], []);
    });
  }

  it("names one when the docs have no test at all", async () => {
    await assert.rejects(
      check({ cwd: scratch({ "a.md": fence("json", "GET /nope") }) }),
      /no tests in .*\na\.md:1: this request is not tested/s,
    );
  });

  it("lists them even where their warning is off", async () => {
    const { untested, warnings } = await markdown(
      fence("json", "GET /nope"),
      "lint: { rules: { untested-block: off } }",
    );
    assert.deepEqual([untested.length, warnings], [1, []]);
  });

  it("still pairs a result with a hidden test that stands in for the request shown", async () => {
    const { untested } = await listed(
      `${block("js", "GET /shown", "NOTCONSOLE")}////\n${request("GET /real")}////\n${result("{}")}`,
    );
    assert.deepEqual(untested, []);
  });

  it("passes over a page in a legacy encoding only if it has no example", async () => {
    const latin1 = (text) => Buffer.from(`# Caf\u00e9\n\n${text}`, "latin1");
    const { errors } = await listed({
      "a.md": latin1(fence("sh", "ls")),
      "b.md": latin1(TEST),
      "c.md": latin1("    GET /nope\n"),
    });
    assert.deepEqual(
      errors.map(({ page, code }) => `${page} ${code}`),
      ["b.md bad-encoding", "c.md bad-encoding"],
    );
  });
});

describe("docs with no directives", () => {
  const WRITE = fence("json", 'PUT /ponds/_doc/1\n{ "bird": "Coot" }');
  const STORED = "The stored document looks like this:\n\n";
  const inferred = (page, config = "") => planned({ "docs-test.yml": `infer: true\n${config}`, "page.md": page });

  for (const [about, words, shown, isCompared, config] of [
    ["a document that its words introduce as one", STORED, '{ "bird": "Coot" }', false],
    ["a list of terms", "It is split into these terms:\n\n", '["coot"]', false],
    ["a hit, which shares some keys with the answer", STORED, '{ "_id": "1", "_source": {} }', false],
    ["the answer to a later step", "When you search for it, the response is:\n\n", '{ "hits": {} }', false],
    ["a wrong answer to this step", "When you send the query, the response is:\n\n", '{ "hits": {} }', true],
    ["a document that is called the response", "The server answers like this:\n\n", '{ "bird": "Coot" }', true],
    ["a document under a heading of responses", `## Response\n\n${STORED}`, '{ "bird": "Coot" }', true],
    ["a document with no words before it", "", '{ "bird": "Coot" }', true],
    ["an answer with a misspelt key", STORED, '{ "resutl": "created" }', true],
    ["whatever a service may answer", STORED, '{ "bird": "Coot" }', true, "service: { url: 'http://localhost:1' }"],
  ]) {
    it(`${isCompared ? "compare" : "warn of, and do not compare,"} ${about}`, async () => {
      const { tests, warnings } = await inferred(WRITE + words + fence("json", shown), config);
      assert.equal(stepsOf(tests[0]).at(-1).kind, isCompared ? "result" : "request");
      assert.deepEqual(
        warnings.map(({ code }) => code),
        isCompared ? [] : ["unread-result"],
      );
    });
  }

  it("send a request that has its table in the same block, and warn of the table", async () => {
    const { tests, warnings, errors } = await inferred(fence("json", "GET _cat/shards?v\n\nindex shard\nponds 0"));
    assert.deepEqual([stepsOf(tests[0]).length, warnings.map(({ line }) => line), errors], [1, [4], []]);
  });

  it("take no misspelt request for such a table", async () => {
    const { errors } = await inferred(fence("json", "GET _cat/shards?v\n\nGTE /ponds"));
    assert.equal(errors[0].code, "bad-request-line");
  });

  it("skip a terminal command and a request for another program, each with its reason", async () => {
    const { tests, errors } = await inferred(
      fence("console", "pondsql --help") + fence("json", "GET localhost:9600/a"),
    );
    assert.deepEqual(errors, []);
    assert.match(tests.map(({ skip }) => skip).join(), /terminal command.*localhost:9600/);
  });
});

describe("a request in random markup", () => {
  const between = (open, close) => (text) => `${open}\n${text}\n${close}`;
  const prefixed = (first, rest) => (text) => first + text.replaceAll("\n", `\n${rest}`);
  const oneOf = (...choices) => fc.constantFrom(...choices);
  const language = oneOf(
    "console",
    "Console",
    "json",
    "js",
    "http",
    "text",
    "sh",
    "cosnole",
    "es",
    "console-result",
    "",
  );

  const MARKUPS = {
    "page.md": {
      block: (name) => [
        between(`\`\`\`${name}`, "```"),
        between(`~~~~ ${name} title="a"`, "~~~~"),
        between(`\`\`\`${name}`, ""),
        between(`\`\`${name}`, "``"),
        between(`\`\`\` { #a .${name} }`, "```"),
        between(`:::{code-block} ${name}\n:caption: A\n`, ":::"),
        between(`{% highlight ${name} %}`, "{% endhighlight %}"),
        between("{% capture a %}", "{% endcapture %}"),
        between(`{{< highlight ${name} >}}`, "{{< /highlight >}}"),
        between("{{< unknown >}}", "{{< /unknown >}}"),
        (text) => `<pre lang="${name}"><code>${text}</code></pre>`,
        (text) => `<CodeBlock>{\`${text}\`}</CodeBlock>`,
        (text) => `\`\`\`{eval-rst}\n.. code-block:: ${name}\n\n${prefixed("   ", "   ")(text)}\n\`\`\``,
        prefixed("    ", "    "),
        prefixed("Run:\n\n\t", "\t"),
        prefixed(`    :::${name}\n    `, "    "),
        between(`<pre class="${name}">`, "</pre>"),
        between(`<CodeBlock language="${name}">`, "</CodeBlock>"),
        between(`{% codeblock lang:${name} %}`, "{% endcodeblock %}"),
        (text) => `<textarea>${text}</textarea>`,
        (text) => `| How |\n| - |\n| <pre>${text.replaceAll("\n", "<br>")}</pre> |`,
      ],
      around: [
        prefixed("> ", "> "),
        prefixed("- Step\n\n  ", "  "),
        prefixed("!!! note\n\n    ", "    "),
        prefixed("Term\n:   ", "    "),
        prefixed("1. ", "   "),
        prefixed('=== "A"\n\n    ', "    "),
        prefixed("[^1]: Note\n\n    ", "    "),
        between("---\ntitle: A\n---", ""),
        between("{% if site.a %}", "{% endif %}"),
        between("Open it with `<!--` here.\n", ""),
        between("<details>", "</details>"),
        between("::::{tab-item} A", "::::"),
        between("`````{note}", "`````"),
        between("``````mdx-code-block", "``````"),
        between("{% raw %}", "{% endraw %}"),
        between("{% capture outer %}", "{% endcapture %}"),
        between("```sh\nls\n", ""),
        between(TEST, ""),
      ],
    },
    "page.adoc": {
      block: (name) => [
        between(`[source,${name}]\n----`, "----"),
        between(`[,${name}]\n.Title\n------`, "----"),
        between(`[source,${name}]\n....`, "...."),
        between(`[source,${name}]\n--`, "--"),
        between(`[source,${name}]`, ""),
        between(`[source,${name}\n----`, "----"),
        between(`[source,{unknown}]\n----`, "----"),
        between(`:source-language: ${name}\n\n----`, "----"),
        between(`\`\`\`${name}`, "```"),
        between("....", "...."),
        between("++++\n<pre>", "</pre>\n++++"),
        prefixed(" ", " "),
      ],
      around: [
        between("====", "===="),
        between("* Step\n+", ""),
        between("|===\na|", "|==="),
        between("ifdef::a[]", "endif::[]"),
        between("****", "****"),
        between("[NOTE]\n--", "--"),
        between("[quote]\n____", "____"),
        between("Term::\n+", ""),
        between("// a comment", ""),
        between("////\na comment\n////", ""),
        between("[source,text]\n----\n////\n----\n", ""),
        between("[source,text]\n----\na\n-------\n----\n", ""),
        between("[source,text]\n----\nnever closed\n", ""),
        between("Title\n-----\n", ""),
        between(request("GET /ponds"), ""),
      ],
    },
  };

  for (const [name, { block: blocks, around }] of Object.entries({ ...MARKUPS, "page.mdx": MARKUPS["page.md"] })) {
    it(`is sent, or its page has a problem: ${name}`, async () => {
      const root = scratch();
      const [marked, inferring] = [false, true].map((infer) => new Project({ ...defaultConfig(root), infer }));
      const pages = fc
        .tuple(
          oneOf(
            "GET /nope/_search",
            "DELETE nope-1",
            "# Find them\nGET /nope/_search?q=a b HTTP/1.1",
            'PUT /nope/_mapping {"a":1}',
            "GET nope/_doc/1 <1>",
            'POST nope/_search?size=1\n{\n  "query": {}\n}',
            "curl -XGET localhost:9200/nope/_search",
          ),
          language.chain((one) => oneOf(...blocks(one))),
          fc.array(oneOf(...around), { maxLength: 3 }),
          oneOf("\n", "\r\n"),
        )
        .map(([text, inner, outer, ending]) =>
          `${[inner, ...outer].reduce((page, wrap) => wrap(page), text)}\n`.replaceAll("\n", ending),
        );
      await fc.assert(
        fc.asyncProperty(pages, fc.boolean(), async (text, infer) => {
          const project = infer ? inferring : marked;
          const page = await project.load({ path: path.join(root, name), name, kind: "page" }, sourceFile(name, text));
          const isSent = page.tests
            .filter(({ skip }) => skip === undefined)
            .some(({ stages }) => stages.some(({ steps }) => steps.some((step) => step.path?.[0].startsWith("nope"))));
          assert.ok(isSent || page.errors.length + page.warnings.length > 0, `infer: ${project.config.infer}\n${text}`);
        }),
        settings(1000),
      );
    });
  }
});
