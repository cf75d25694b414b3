import assert from "node:assert/strict";
import { LIMITS } from "../../../src/limits.js";
import { lint } from "../../../src/lint/lint.js";
import { scratch } from "../../support/scratch.js";
import { block, findings } from "./lint-fixture.js";

const REQUEST = block("console", "GET /");
const inPage = (text: string): Promise<string[]> => findings({ "a.adoc": text });
/** The result's content starts on line 8. */
const inResult = (content: string, ...directives: string[]): Promise<string[]> =>
  inPage(REQUEST + block("console-result", content, ...directives));

describe("lint: unconverted snippets", () => {
  const UNCONVERTED = block("js", "{}");
  const allowing = (...entries: string[]): string =>
    `lint:\n  allowUnconverted:\n${entries.map((entry) => `    - "${entry}"\n`).join("")}`;

  it("finds js blocks and curl commands that do not say what they are", async () => {
    const page = UNCONVERTED + block("sh", "curl localhost") + block("js", "{}", "NOTCONSOLE") + block("sh", "ls");
    assert.deepEqual(await inPage(page), ["a.adoc:2 unconverted", "a.adoc:7 unconverted"]);
  });

  it("allows them on pages that a name or a glob lists", async () => {
    const files = {
      "docs-test.yml": allowing("./a (1).adoc", "ml/**"),
      "a (1).adoc": UNCONVERTED,
      "ml/x/b.adoc": UNCONVERTED,
      "c.adoc": UNCONVERTED,
    };
    assert.deepEqual(await findings(files), ["c.adoc:2 unconverted"]);
  });

  const STALE = {
    "docs-test.yml": allowing("clean.adoc", "gone.adoc", "ml/*"),
    "clean.adoc": REQUEST,
    "ml/clean.adoc": REQUEST,
    "ml/open.adoc": UNCONVERTED,
  };

  it("points at entries whose page is clean or gone", async () => {
    assert.deepEqual(await findings(STALE), ["docs-test.yml:3 stale-allow-list", "docs-test.yml:4 stale-allow-list"]);
  });

  it("calls an entry stale only after looking at all its pages", async () => {
    assert.deepEqual(await findings(STALE, ["ml/clean.adoc"]), []);
    assert.deepEqual(await findings(STALE, ["clean.adoc"]), ["docs-test.yml:3 stale-allow-list"]);
  });

  it("keeps the entry of a page that cannot be read", async () => {
    assert.deepEqual(await findings({ "docs-test.yml": allowing("a.adoc"), "a.adoc": "text\0".padEnd(200) }), [
      "a.adoc:1 error",
    ]);
  });
});

describe("lint: house rules", () => {
  const PAGE = `----\ntext\n----\n\n${block("json", "{}")}${block("sh", "ls", "NOTCONSOLE")}${block("js", "{}")}`;

  it("finds a block with no language, a json block and a needless NOTCONSOLE", async () => {
    assert.deepEqual(await inPage(PAGE), [
      "a.adoc:1 missing-language",
      "a.adoc:5 json-language",
      "a.adoc:14 needless-notconsole",
      "a.adoc:17 unconverted",
    ]);
  });

  it("leaves docs with no directives alone, but for a rule that the configuration names", async () => {
    const config = "infer: true\nlint: { rules: { json-language: warning } }";
    assert.deepEqual(await findings({ "a.adoc": PAGE, "docs-test.yml": config }), ["a.adoc:5 json-language"]);
  });

  it("leaves the languages of Markdown fences alone", async () => {
    assert.deepEqual(await findings({ "a.md": "```\ntext\n```\n\n```json\n{}\n```\n" }), []);
  });

  it("finds the old CONSOLE mark", async () => {
    assert.deepEqual(await inPage(block("js", "GET /", "CONSOLE")), ["a.adoc:5 console-mark"]);
  });
});

describe("lint: substitutions and results", () => {
  it("finds a substitution that matches nothing, and says when an earlier one is why", async () => {
    const { warnings } = await lint({
      cwd: scratch({ "a.adoc": block("console", "GET /a", "TEST[s/a/b/]", "TEST[s/a/c/]", "TEST[s/z/y/]") }),
    });
    assert.deepEqual(
      warnings.map(({ line, message }) => [line, message.includes("earlier")]),
      [
        [6, true],
        [7, false],
      ],
    );
  });

  it("finds one in Markdown", async () => {
    assert.deepEqual(await findings({ "a.mdx": "```console\nGET /\n```\n{/* TEST[s/z/y/] */}\n" }), [
      "a.mdx:4 idle-substitution",
    ]);
  });

  it("does not judge a substitution by a stand-in for the cluster's value", async () => {
    assert.deepEqual(
      await inPage(block('console,subs="attributes+"', "GET /{lucene_version}", "TEST[s/8\\.4/x/]")),
      [],
    );
  });

  for (const [fault, content] of [
    ["a trailing comma", '{\n"a": 1,\n}'],
    ["a reference", '{\n"a": $body.a, "b": 1\n}'],
    ["single quotes", "{\n'a': 1\n}"],
  ] as const) {
    it(`finds ${fault} in a result that passes all the same`, async () => {
      assert.deepEqual(await inResult(content), ["a.adoc:9 invalid-json"]);
    });
  }

  it("accepts the shorthand that readers know", async () => {
    assert.deepEqual(
      await inResult('{\n"_shards": ...\n"a": """x\ny""", // <1>\n...\n}', "TESTRESPONSE[skip:shorthand]"),
      [],
    );
    assert.deepEqual(await inResult('"a": 1', "TESTRESPONSE[s/^/{/ s/\\n$/}/]"), []);
    assert.deepEqual(await inResult("[a] b", "TESTRESPONSE[non_json]"), []);
  });

  it("does not look at a result that no reader sees", async () => {
    assert.deepEqual(await inPage(`${REQUEST}////\n${block("console-result", '{"a": 1,}')}////\n`), []);
  });

  it("reports a result that cannot be parsed once", async () => {
    assert.deepEqual(await inResult('{"a": [}'), ["a.adoc:8 error"]);
  });

  for (const substitution of ["s/.+/$body/", "s/\\d+/$body.$_path/", "s/1/$body.a/ s/2/$body.b.0/", "s/.+/\\/.*\\//"]) {
    it(`finds that ${substitution} leaves nothing to check`, async () => {
      assert.deepEqual(await inResult('{"a": 1, "b": [2]}', `TESTRESPONSE[${substitution}]`), [
        "a.adoc:7 unchecked-result",
      ]);
    });
  }

  it("accepts a result that keeps one value, or compares one with another", async () => {
    assert.deepEqual(await inResult('{"a": 1, "b": 2}', "TESTRESPONSE[s/1/$body.a/]"), []);
    assert.deepEqual(await inResult('{"a": 1, "b": 1}', "TESTRESPONSE[s/1/$body.a/]"), []);
  });
});

describe("lint: no false alarms", () => {
  const shown = block("console", "GET /");

  it("reads a chapter's title as that of a section", async () => {
    assert.deepEqual(await findings({ "a.adoc": `= A\n++++\n<titleabbrev>A</titleabbrev>\n++++\n\n${shown}` }), []);
    assert.deepEqual(await findings({ "a.adoc": `= A\n${shown}` }), ["a.adoc:3 rendered-differently"]);
    assert.deepEqual(
      await findings({ "a.adoc": `= A\n${shown}`, "book.adoc": "include::a.adoc[leveloffset=+1]\n" }),
      [],
    );
  });

  it("agrees with Asciidoctor on dots, paragraphs, cells, rules of dashes and callouts", async () => {
    const page = [
      "[source,console]\n....\nGET / // <1>\n....\n",
      '[source,console]\nGET /\n{ "a": "<34>x" }\n',
      "|===\na|[source,console]\n----\nGET /\n----\n|===\n",
      "[source,text]\n----\na\n------\n----\n",
      shown,
    ].join("\n");
    assert.deepEqual(await findings({ "a.adoc": page }), []);
  });

  it("accepts a placeholder in a result", async () => {
    assert.deepEqual(
      await findings({
        "a.adoc": shown + block("console-result", '{ "a": 1, "b": <uuid> }', "TESTRESPONSE[s/<uuid>/1/]"),
      }),
      [],
    );
  });

  it("calls a pattern beside {version} idle only if no version could make it match", async () => {
    const idle = (pattern) =>
      findings({
        "a.adoc":
          shown +
          block('console-result,subs="attributes+"', '{ "a": "{version}", "b": 1 }', `TESTRESPONSE[s/${pattern}/"x"/]`),
      });
    assert.deepEqual(await idle('"b":1'), ["a.adoc:10 idle-substitution"]);
    assert.deepEqual([await idle('"5\\.4\\.3"'), await idle('"8[.0-9]+"')], [[], []]);
  });
});

describe("lint: rendering", () => {
  const messages = async (text: string): Promise<string[]> =>
    (await lint({ cwd: scratch({ "a.adoc": text }) })).warnings.map(({ line, message }) => `${line}: ${message}`);

  it("reports unequal delimiters once, though they throw off the blocks below", async () => {
    const [first, ...rest] = await messages(`[source,console]\n-----\nGET /\n----\n\n${REQUEST}${REQUEST}`);
    assert.match(first ?? "", /^2: .* opens with 5 dashes and closes with 4/);
    assert.deepEqual(rest, []);
  });

  it("blames an untested block that swallows a test", async () => {
    assert.deepEqual(await inPage(`[source,text]\n-----\nx\n----\n\n${REQUEST}`), ["a.adoc:2 rendered-differently"]);
  });

  it("finds a test that a literal block shows as page source", async () => {
    assert.deepEqual(await inPage(`....\n${REQUEST}....\n`), ["a.adoc:3 rendered-differently"]);
  });

  it("accepts tests in comments, conditionals, lists, tables and fences", async () => {
    const page = [
      `////\n${REQUEST}////\n`,
      `ifdef::never[]\n${REQUEST}endif::[]\n`,
      "include::elsewhere.adoc[]\n",
      `* item\n+\n${REQUEST}`,
      `|===\na|\n${REQUEST}|===\n`,
      "```console\nGET /\n```\n",
    ];
    assert.deepEqual(await inPage(page.join("\n")), []);
  });

  it("finds text that the reader sees and the test does not send", async () => {
    const page = block("console", 'PUT /{version}\n{"a": 1 <1>, "b": 2} <2>\n// TEST[catch:bad_request]');
    assert.deepEqual(
      await inPage(page),
      [3, 4, 5].map((line) => `a.adoc:${line} rendered-differently`),
    );
  });

  it("does not build the billion cells that a table asks for", async () => {
    assert.deepEqual(await inPage(`[cols="1000000000*"]\n|===\n1000000000*|x\n|===\n\n${REQUEST}`), []);
  });

  it("names the limit on a page that is too long or too deep to render", async () => {
    const nested = Array.from({ length: LIMITS.nesting + 1 }, (_, depth) => "=".repeat(depth + 4)).join("\n\n");
    assert.match((await messages(REQUEST + "\n".repeat(LIMITS.renderedLines))).join(), /limit of 50,000 lines/);
    assert.match((await messages(REQUEST + nested)).join(), /limit of 200 levels/);
  });
});

describe("lint: setups and skips", () => {
  const FILES = {
    "a.adoc": block("console", "GET /", "TEST[setup:used]"),
    "b.adoc": REQUEST,
    "setups/used.console": "PUT /a",
    "setups/spare.console": "PUT /b",
    "setups/teardowns/used.console": "DELETE /a",
  };

  it("finds setups and teardowns that no page names", async () => {
    assert.deepEqual(await findings(FILES), [
      "setups/spare.console:1 unused-setup",
      "setups/teardowns/used.console:1 unused-setup",
    ]);
  });

  it("says nothing of them when it has seen only some pages", async () => {
    assert.deepEqual(await findings(FILES, ["b.adoc"]), []);
  });

  it("finds a skip with no reason, or a stand-in for one", async () => {
    const page = ["skip:", "skip:TBD", "skip:needs a licence", "skip:ライセンス"].map((skip) =>
      block("console", "GET /", `TEST[${skip}]`),
    );
    assert.deepEqual(await inPage(page.join("")), ["a.adoc:5 unexplained-skip", "a.adoc:11 unexplained-skip"]);
  });

  it("finds one in a suite, where a runner feature is reason enough", async () => {
    const suite =
      "a:\n  - skip: { version: all }\n---\nb:\n  - skip: { features: headers }\n---\nc:\n  - skip: { version: all, reason: slow }\n";
    assert.deepEqual(await findings({ "docs-test.yml": "suites: [s.yml]", "s.yml": suite }), [
      "s.yml:2 unexplained-skip",
    ]);
  });
});
