import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { list } from "../../../src/index.js";
import { block, docs, fence, listed, planned, request, result, spelled } from "../../support/pages.js";
import { scratch } from "../../support/scratch.js";

const contents = async (files) => (await planned(files)).snippets.map(({ text }) => text.text);
const lines = async (page) => (await listed(page)).tests.map(({ line }) => line);

describe("snippets in AsciiDoc", () => {
  for (const header of [
    "[source,console]",
    "[source, console]",
    '["source","console",subs="attributes"]',
    "[source.merge.styled,console]",
    "[source%linenums,Console]",
    "[,console]",
    "[source,console,id=first]",
    "[source,\u00a0console]",
    "[“source”,“console”]",
  ]) {
    it(`finds a test under ${header}`, async () =>
      assert.deepEqual(await lines(`${header}\n----\nGET /\n----\n`), [2]));
  }

  it("finds tests in comment blocks, in every branch of an ifdef, and between dashes of unequal length", async () => {
    const page = `////\n${request("GET /a")}////\nifdef::never[]\n[source,console]\n----\nGET /b\n---------\nendif::[]\n`;
    assert.deepEqual(await lines(page), [3, 10]);
  });

  it("finds a block below its title, and in backticks", async () => {
    assert.deepEqual(
      await lines(`[source,console]\n.A title\n----\nGET /\n----\n\n${fence("console", "GET /", "// TEST[skip:no]")}`),
      [3, 7],
    );
  });

  const rule = "[source,text]\n.Counts\n----\n count\n-------\n 1\n-------\n----\n\n";
  for (const [where, page, line, text = "GET /\n"] of [
    ["between dots", "[source,console]\n....\nGET /\n....\n", 2],
    ["in an open block", "[source,console]\n--\nGET /\n--\n", 2],
    ["in a paragraph", "[source,console]\n.A title\nGET /\n\nText\n", 2],
    ["in a cell", "|===\n|a a|[,console]\n----\nGET /?q=a\\|b\n----\n|===\n", 3, "GET /?q=a|b\n"],
    ["in a paragraph of a cell", "|===\na|[source,console]\nGET /\n|next\n|===\n", 2],
    ["in the default language", ":source-language: console\n\n----\nGET /\n----\n\n[listing]\n----\nls\n----\n", 3],
    [
      "until the default language is unset",
      ":source-language: console\n\n```\nGET /\n```\n\n:!source-language:\n\n----\nls\n----\n",
      3,
    ],
    ["whose language is an attribute", ":lang: console\n\n[source,{lang}]\n----\nGET /\n----\n", 4],
    [
      "between listings that hold rules of dashes",
      `${rule}[source,console]\n.Search\n----\nGET /\n----\n\n${rule}`,
      12,
    ],
    ["below a listing of AsciiDoc", `[source,asciidoc]\n------\n${request("GET /no")}------\n${request("GET /")}`, 10],
  ]) {
    it(`finds a test ${where}`, async () => {
      const { snippets, errors, warnings } = await planned(page);
      assert.deepEqual(
        [snippets.map(({ snippet }) => [snippet.line, snippet.content.text]), errors, warnings],
        [[[line, text]], [], []],
      );
    });
  }

  it("still reports a block that lost its closing dashes, above a block with a title", async () => {
    const { errors, tests } = await listed("[source,text]\n----\na\n\n[source,console]\n.Title\n----\nGET /\n----\n");
    assert.deepEqual([spelled(errors), tests.length], [["page.adoc:2: this block is never closed."], 1]);
  });

  it("reads a directive past blank lines and a callout list, and not past prose", async () => {
    const { tests, errors } = await listed(
      `${request("GET / <1>")}<1> A callout\nof two lines.\n\n// TEST[skip:later]\n\n${request("GET /")}Prose.\n// TEST[skip:no]\n`,
    );
    assert.deepEqual(
      [tests.map(({ skipReason }) => skipReason), errors.map(({ code }) => code)],
      [["later", undefined], ["stray-directive"]],
    );
  });

  it("does not take the dashes under a title for a block", async () => {
    assert.deepEqual(await lines(`Birds\n-----\n\n${request("GET /")}`), [5]);
  });

  it("does not follow a page-level include", async () => {
    const { tests } = await listed({ "a.adoc": "include::b.adoc[]\n", "b.adoc": request("GET /") });
    assert.deepEqual(
      tests.map(({ page }) => page),
      ["b.adoc"],
    );
  });

  it("removes callouts and trailing white space", async () => {
    assert.deepEqual(await contents(request('PUT /a <1>\n{ "b": 1 }  <2> <3> ')), ['PUT /a\n{ "b": 1 }\n']);
  });

  it("reads directives without a space, and past a list continuation", async () => {
    const { tests, errors } = await listed("[source,console]\n----\nGET /\n----\n+\n//TEST[skip:later]\n");
    assert.deepEqual([tests[0].skipReason, errors], ["later", []]);
  });

  it("takes CONSOLE and TEST for tests in any language, and NOTCONSOLE for no bar", async () => {
    assert.deepEqual(
      await lines(
        block("js", "GET /", "CONSOLE") +
          block("sh", "GET /", "TEST") +
          request("GET /", "NOTCONSOLE") +
          block("js", "GET /"),
      ),
      [2, 8, 14],
    );
  });

  it("lists js blocks and curl commands that are not marked as unconverted", async () => {
    const { unconverted } = await listed(
      block("js", "{}") + block("sh", "curl x") + block("sh", "ls") + block("js", "{}", "NOTCONSOLE"),
    );
    assert.deepEqual(
      unconverted.map(({ line }) => line),
      [2, 7],
    );
  });

  for (const [name, page, line, message] of [
    ["a directive with no closing bracket", request("GET /", "TEST[skip:why"), 5, /no closing bracket/],
    ["a lower-case directive", request("GET /", "test[continued]"), 5, /upper-case/],
    ["a misspelt directive", block("js", "{}", "TESTRESPONE"), 5, /write TESTRESPONSE/],
    ["a space before the bracket", request("GET /", "TEST [continued]"), 5, /no space/],
    ["a console block between typographic dashes", "[source,console]\n————\nGET /\n————\n", 1, /typographic dash/],
    ["a misspelt language", block("cosnole", "GET /"), 1, /a cosnole block is not tested. Write console,/],
    ["a result under another name", request("GET /") + block("console-response", "{}"), 6, /Write console-result/],
    ["a fence of tildes", "~~~console\nGET /\n~~~\n", 1, /three backticks/],
    ["an indented fence", "  ```console-result\n  {}\n  ```\n", 1, /three backticks/],
    ...["/// TESTRESPONSE", "# TEST[continued]", "% TESTSETUP", "<!-- TEARDOWN -->", "TEST[catch:missing]"].map(
      (line) => [`${line} under a block`, `${block("js", "{}").trim()}\n${line}\n`, 5, /as \/\/ TE/],
    ),
    ["an attribute line that is not closed", "[source,console\n----\nGET /\n----\n", 1, /no closing bracket/],
  ]) {
    it(`warns of ${name}`, async () => {
      const { warnings } = await listed(page);
      assert.deepEqual(
        warnings.map((warning) => warning.line),
        [line],
      );
      assert.match(warnings[0].message, message);
    });
  }

  it("does not warn of other languages, of one marked NOTCONSOLE, or of prose about console blocks", async () => {
    const page = `${block("consul", "a")}${block("console-response", "{}", "NOTCONSOLE")}Write [source,console] above it.\n`;
    assert.deepEqual((await listed(page)).warnings, []);
  });

  it("does not warn of prose in comments", async () => {
    assert.deepEqual(
      (await listed(`// Test this later\n// Text [sic]\n${request("GET /", "The next example continues")}`)).warnings,
      [],
    );
  });
});

describe("attributes and includes in a snippet", () => {
  const wanting = (content) => block('console,subs="attributes+"', content);

  it("takes attributes from the configuration, then the page, then attribute files", async () => {
    const files = {
      "docs-test.yml": "include: [page.adoc]\nattributes: { a: 7.10 }\nattributeFiles: [shared.adoc]\n",
      "shared.adoc": ":a: file\n:b: file\n:c: {a}-file\nifdef::never[]\n:c: wrong\nendif::[]\n",
      "page.adoc": `:a: page\n:b: page\n\n${wanting("GET /{a}/{b}/{c}/{unknown}/\\{b}/{constructor}")}${request("GET /{a}")}`,
    };
    assert.deepEqual(await contents(files), ["GET /7.10/page/7.10-file/{unknown}/{b}/{constructor}\n", "GET /{a}\n"]);
  });

  it("includes tagged regions, ranges of lines and nested files, in any encoding", async () => {
    const files = {
      "a.adoc": request("include::parts/all.txt[tag=one]\ninclude::parts/all.txt[lines=4..999999999]"),
      "parts/all.txt": Buffer.from(
        "\ufeff// tag::one[]\r\nGET /one <1>\r\n// end::one[]\r\ninclude::two.txt[]\r\n",
        "utf16le",
      ),
      "parts/two.txt": "GET /two",
    };
    const [{ text, steps }] = (await planned(files)).snippets;
    assert.equal(text.text, "GET /one\nGET /two\n");
    assert.deepEqual(
      steps.map(({ at }) => `${at.file}:${at.line}`),
      ["parts/all.txt:2", "parts/two.txt:1"],
    );
  });

  for (const [name, target, message] of [
    ["a file that is not there", "gone.txt[]", /no such file/],
    ["a tag that is not there", "part.txt[tag=gone]", /tag 'gone' not found/],
    ["a file above the docs root", "../outside.txt[]", /outside the docs root/],
    ["an absolute path", "/etc/hostname[]", /outside the docs root/],
    ["a URL", "http://127.0.0.1:9/x[]", /does not fetch URLs/],
    ["a file of git's", ".git/config[]", /in .git are not read/],
    ["an attribute with no value", "{where}/part.txt[]", /"where" has no value/],
    ["the page itself", "page.adoc[]", /includes itself.*limit of 16/],
  ]) {
    it(`refuses to include ${name}`, async () => {
      const { errors } = await listed({
        "page.adoc": request(`include::${target}`),
        "part.txt": "GET /",
        ".git/config": "GET /",
      });
      assert.deepEqual(
        errors.map(({ line }) => line),
        [3],
      );
      assert.match(errors[0].message, message);
    });
  }

  it("reads no page, include or setup through a link that leaves the docs root", async () => {
    const outside = scratch({ "secret.console": "the secret" });
    const cwd = docs({
      "a.adoc": request("include::link.txt[]") + request("GET /", "TEST[setup:secret]") + result("{}"),
    });
    fs.symlinkSync(path.join(outside, "secret.console"), path.join(cwd, "link.txt"));
    fs.symlinkSync(path.join(outside, "secret.console"), path.join(cwd, "b.adoc"));
    fs.symlinkSync(outside, path.join(cwd, "setups"));
    const errors = spelled((await list({ cwd })).errors);
    assert.equal(errors.length, 3);
    for (const error of errors) assert.match(error, /link to a file outside the docs root/);
  });
});
