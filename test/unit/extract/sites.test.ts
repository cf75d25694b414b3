import assert from "node:assert/strict";
import path from "node:path";
import { Selection } from "../../../src/project/selection.js";
import { digest } from "../../../src/text/digest.js";
import { block, docs, fence, listed, request, result, spelled } from "../../support/pages.js";

/** One page of some docs, planned, with its dependencies named from the docs root. */
async function pageOf(name, files) {
  const cwd = docs(files);
  const [{ page }] = await new Selection({ cwd, paths: [name] }).all();
  const dependencies = page.dependencies.map((file) => path.relative(cwd, file).replaceAll(path.sep, "/"));
  return { ...page, dependencies, texts: page.snippets.map(({ text }) => text.text) };
}

const codes = (problems) => problems.map(({ line, code }) => `${line} ${code}`);
const wanting = (content) => block('console,subs="attributes+"', content);
const sent = ({ stages }) =>
  stages.flatMap(({ role, steps }) => steps.map((step) => `${role} ${step.path?.join("/") ?? step.kind}`));

describe("a Jekyll site", () => {
  const site = (page, more = {}) =>
    pageOf("guide/a.md", {
      "docs-test.yml": "infer: true",
      "_config.yml": "index: ponds",
      "guide/a.md": `---\nbird: coot\n---\n${page}`,
      ...more,
    });

  it("has a request in a capture, and its directive below the tag that shows it", async () => {
    const { tests, snippets } = await site(
      `{% capture rest %}\nGET /a\n{% endcapture %}\n\n{% capture python %}\n# no heading\nclient.get()\n{% endcapture %}\n\n{% include tabs.html\n  rest=rest %}\n<!-- end -->\n<!-- TEST[skip:why] -->\n\n${fence("json", '{ "a": 1 }')}`,
    );
    assert.deepEqual([tests[0].line, tests[0].skip, snippets.map(({ role }) => role)], [4, "why", ["test", "result"]]);
  });

  it("keeps what is between raw tags, inside a block or around it", async () => {
    const { texts, warnings } = await site(
      `${fence("json", 'GET /\n{% raw %}\n{ "a": "{{x}}" }\n{% endraw %}')}{% raw %}\n${fence("json", '{ "a": "{{x}} {% if %}" }')}{% endraw %}\n`,
    );
    assert.deepEqual([texts, warnings], [['GET /\n{ "a": "{{x}}" }\n', '{ "a": "{{x}} {% if %}" }\n'], []]);
  });

  it("fills in the variables of the site and the page, and warns of one that it eats", async () => {
    const written = 'GET /{{ site.index }}\n{ "a": "{{page.bird}}", "b": "{{name}}" }';
    const { texts, warnings, dependencies, tests } = await site(fence("json", written));
    assert.deepEqual([texts, codes(warnings)], [['GET /ponds\n{ "a": "coot", "b": "" }\n'], ["6 unknown-variable"]]);
    assert.ok(dependencies.includes("_config.yml"));
    assert.equal(tests[0].digests.opening, digest(`${written}\n`));
  });

  it("leaves braces alone in a page that Liquid does not run on", async () => {
    const page = fence("console", 'GET /\n{ "a": "{{x}}" }');
    for (const files of [
      { "a.md": `---\ntitle: a\n---\n${page}` },
      { "a.md": page, "_config.yml": "" },
      { "a.md": `---\nrender_with_liquid: false\n---\n${page}`, "_config.yml": "" },
    ]) {
      const { texts, warnings } = await pageOf("a.md", files);
      assert.deepEqual([texts, warnings], [['GET /\n{ "a": "{{x}}" }\n'], []]);
    }
  });

  it("does not test a block that only Jekyll can work out, and says so", async () => {
    for (const content of [
      "GET /{{ site.data.index }}",
      "{% if page.bird %}\nGET /\n{% endif %}",
      "{% include r.json a=1 %}",
    ]) {
      const { tests, warnings } = await site(fence("json", content));
      assert.deepEqual([tests, codes(warnings)], [[], ["5 untested-block"]]);
    }
  });

  it("follows an include, unless it is shown as text", async () => {
    const { texts, dependencies, errors } = await site(
      fence("json", "{% include get.txt %}\n{% include_relative body.json %}") +
        fence("", "{% raw %}\n{% include gone %}\n{% endraw %}"),
      { "_includes/get.txt": "GET /", "guide/body.json": "{}" },
    );
    assert.deepEqual([texts[0], errors], ["GET /\n{}\n", []]);
    assert.ok(dependencies.includes("_includes/get.txt") && dependencies.includes("guide/body.json"));
  });
});

describe("files that a Markdown block shows", () => {
  it("are read for MkDocs and for MyST", async () => {
    const page = `${fence("console", '--8<-- "parts/get.txt"')}\`\`\`{literalinclude} ../parts/get.txt\n:language: console\n\`\`\`\n`;
    const { texts, dependencies } = await pageOf("docs/a.md", {
      "docs/a.md": page,
      "mkdocs.yml": "",
      "parts/get.txt": "GET / <1>",
    });
    assert.deepEqual(texts, ["GET /\n", "GET /\n"]);
    assert.ok(dependencies.includes("parts/get.txt"));
  });

  it("are an error if they are missing or outside the docs", async () => {
    const { errors } = await pageOf("a.md", {
      "a.md": fence("console", '--8<-- "gone"') + fence("console", '--8<-- "../x"'),
    });
    assert.match(
      spelled(errors).join("\n"),
      /a.md:2: cannot include gone: there is no such file.*a.md:6: .* outside the docs root/s,
    );
  });

  it("are named as not followed if the block takes a part of one", async () => {
    const page = `${fence("console", '--8<-- "get.txt:2:3"')}${fence("console file=./get.txt", "")}`;
    assert.deepEqual(codes((await pageOf("a.md", { "a.md": page })).warnings), [
      "2 untested-block",
      "5 untested-block",
    ]);
  });
});

describe("Elastic's Markdown", () => {
  it("fills a block with subs=true from the front matter and docset.yml", async () => {
    const { texts, warnings, dependencies } = await pageOf("a/b.md", {
      "docset.yml": "subs:\n  release: 9.10\n",
      "a/b.md": `---\nsub:\n  store: Shed\n---\n${fence("console subs=true", "GET /{{store | lc}}/{{release}}/{{gone}}")}${fence("console", "GET /{{store}}")}`,
    });
    assert.deepEqual(
      [texts, codes(warnings)],
      [["GET /shed/9.10/{{gone}}\n", "GET /{{store}}\n"], ["6 unknown-variable"]],
    );
    assert.ok(dependencies.includes("docset.yml"));
  });

  it("reports a docset.yml that cannot be read, at its line", async () => {
    const { errors } = await listed({
      "docset.yml": "a: 1\nsubs: [",
      "a.md": fence("console subs=true", "GET /{{x}}"),
    });
    assert.match(spelled(errors).join(), /^docset.yml:2: this is not valid YAML/);
  });
});

describe("an Antora component", () => {
  const component = (page, more = {}) =>
    pageOf("docs/modules/api/pages/deep/a.adoc", {
      "antora-playbook.yml": "asciidoc: { attributes: { site: playbook, soft: playbook@ } }",
      "docs/antora.yml":
        "name: birds\nasciidoc: { attributes: { site: component, hard: component, soft: component@, made: '{hard}-1' } }",
      "docs/modules/api/pages/deep/a.adoc": page,
      ...more,
    });

  it("gives its pages attributes, of which they can change the soft ones", async () => {
    const { texts, dependencies } = await component(
      `${wanting("GET /{soft}")}:hard: page\n:soft: page\n\n${wanting("GET /{site}/{hard}/{soft}/{made}")}`,
    );
    assert.deepEqual(texts, ["GET /component\n", "GET /playbook/component/page/component-1\n"]);
    assert.ok(dependencies.includes("docs/antora.yml") && dependencies.includes("antora-playbook.yml"));
  });

  for (const [id, file] of [
    ["example$get.txt", "api/examples/get.txt"],
    ["partial$./get.txt", "api/partials/deep/get.txt"],
    ["ROOT:example$get.txt", "ROOT/examples/get.txt"],
    ["1.0@birds::attachment$get.txt", "ROOT/attachments/get.txt"],
    ["{examplesdir}/get.txt", "api/examples/get.txt"],
  ]) {
    it(`includes ${id}`, async () => {
      const { texts } = await component(request(`include::${id}[]`), { [`docs/modules/${file}`]: "GET /" });
      assert.deepEqual(texts, ["GET /\n"]);
    });
  }

  it("includes from a component beside it, and refuses one that is not there", async () => {
    const page = request("include::fish:ROOT:example$a[]");
    const { texts } = await component(page, { "sea/antora.yml": "name: fish", "sea/modules/ROOT/examples/a": "GET /" });
    assert.deepEqual(texts, ["GET /\n"]);
    assert.match((await component(page)).errors[0].message, /component is in no folder beside/);
  });
});

describe("a book that is split by includes", () => {
  const book = {
    "index.adoc":
      ":idx: birds\n:parts: {docdir}/parts\n:source-language: console\n\ninclude::{parts}/one.adoc[]\n\ninclude::parts/two.adoc[leveloffset=+1]\n",
    "parts/one.adoc": request("PUT /shed", "TESTSETUP") + request("PUT /old") + request("PUT /one") + result("{}"),
  };

  it("gives a page the attributes that are set before it, and in what it includes", async () => {
    const { texts, dependencies, tests } = await pageOf("parts/two.adoc", {
      ...book,
      "parts/names.txt": "// tag::a[]\n:bird: coot\n// end::a[]\n:bird: wrong\n",
      "parts/two.adoc": `include::names.txt[tag=a]\n\n${wanting("GET /{idx}/{bird}")}----\nGET /plain\n----\n`,
    });
    assert.deepEqual(texts, ["GET /birds/coot\n", "GET /plain\n"]);
    assert.ok(dependencies.includes("index.adoc") && dependencies.includes("parts/names.txt"));
    assert.equal(tests[0].digests.opening, digest("GET /{idx}/{bird}\n"));
  });

  it("sets a continued test up with the example before it, and with that page's TESTSETUP", async () => {
    const { tests, errors, dependencies } = await pageOf("parts/two.adoc", {
      ...book,
      "parts/two.adoc": request("GET /two", "TEST[continued]"),
    });
    assert.deepEqual([tests.map(sent), errors], [[["setup shed", "setup one", "example two"]], []]);
    assert.ok(dependencies.includes("parts/one.adoc"));
  });

  it("tests a result that has a file to itself, and skips it with its request", async () => {
    const files = (...directives) => ({
      "a.adoc": `${request("GET /a", ...directives)}include::r.adoc[]\n\n${request("GET /later")}`,
      "r.adoc": result("{}"),
    });
    assert.deepEqual((await pageOf("r.adoc", files())).tests.map(sent), [["setup a", "example result"]]);
    assert.equal((await pageOf("r.adoc", files("TEST[skip:why]"))).tests[0].skip, "why");
  });

  it("runs included steps in the middle of a test", async () => {
    const { tests, warnings } = await pageOf("a.adoc", {
      "a.adoc": `${request("PUT /a")}include::b.adoc[]\n\n${request("GET /c", "TEST[continued]")}`,
      "b.adoc": request("PUT /b", "TEST[continued]"),
    });
    assert.deepEqual([tests.map(sent), warnings], [[["example a", "setup b", "example c"]], []]);
  });

  it("names an included test that stands between a block and what it continues", async () => {
    const { warnings } = await pageOf("a.adoc", {
      "a.adoc": `${request("PUT /a")}include::b.adoc[]\n\n${request("GET /c", "TEST[continued]")}`,
      "b.adoc": request("PUT /b"),
    });
    assert.deepEqual(codes(warnings), ["9 unfollowed-include"]);
  });

  it("has nothing to continue where no book has an example before, even if files include each other", async () => {
    const { errors } = await pageOf("a.adoc", {
      "a.adoc": `include::b.adoc[]\n\n${request("GET /", "TEST[continued]")}`,
      "b.adoc": "include::a.adoc[]\ninclude::b.adoc[]\n",
    });
    assert.deepEqual(codes(errors), ["7 nothing-to-continue"]);
  });

  it("warns of an example in an included file that is no page, unless that is excluded", async () => {
    const files = (config) => ({
      "docs-test.yml": config,
      "pages/a.adoc": "include::../partials/b.adoc[]\n",
      "partials/b.adoc": request("GET /"),
    });
    assert.deepEqual(codes((await pageOf("pages/a.adoc", files("include: [pages/**]"))).warnings), [
      "1 untested-block",
    ]);
    assert.deepEqual((await pageOf("pages/a.adoc", files("exclude: [partials]"))).warnings, []);
  });
});
