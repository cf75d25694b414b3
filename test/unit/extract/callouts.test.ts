import assert from "node:assert/strict";
import { fence, planned, request } from "../../support/pages.js";

const textOf = async (files) => (await planned(files)).snippets[0].text.text;
const body = (line) => `PUT /a\n{\n${line}\n}`;

describe("callouts", () => {
  for (const callout of [
    "<1>",
    "<.>",
    "<1> <2>",
    "// <1>",
    "# <1> <2>",
    "-- <.>",
    ";; <1>",
    "<!--1-->",
    "// <1> // <2>",
  ]) {
    it(`drops ${callout} in AsciiDoc`, async () =>
      assert.equal(await textOf(request(body(`"a": 1 ${callout}`))), `${body('"a": 1')}\n`));
  }

  for (const callout of ["<1>", "[^1]", "// (1)!", "# (2)", "/* (1)! */", "// highlight-line", "// [!code focus]"]) {
    it(`drops ${callout} in Markdown`, async () =>
      assert.equal(await textOf({ "a.mdx": fence("console", body(`"a": 1 ${callout}`)) }), `${body('"a": 1')}\n`));
  }

  it("drops the whole line of a comment that is only a callout", async () => {
    assert.equal(await textOf({ "a.md": fence("console", "GET /\n// highlight-next-line\n{}") }), "GET /\n{}\n");
  });

  it("drops one in the middle of a line, and one that ends a line of a script", async () => {
    assert.equal(
      await textOf(request(body('"a": 1<1>, "b": """\nx = 1; <2>\n"""'))),
      `${body('"a": 1, "b": """\nx = 1;\n"""')}\n`,
    );
  });

  for (const line of ['"a": "<34>Oct"', '"a": "say \\"<34>\\""', '"a": """\n<34>Oct\n"""', '"a": "[^1]"']) {
    it(`keeps the text ${JSON.stringify(line)}`, async () =>
      assert.equal(await textOf({ "a.md": fence("console", body(line)) }), `${body(line)}\n`));
  }

  it("drops one in a string only if the callout list is about it", async () => {
    const inString = request(body('"a": "x<1>"'));
    assert.match(await textOf(`${inString}<1> Explained.\n`), /"x"/);
    assert.match(await textOf(`${inString}${request("GET / <1>")}<1> Of the second block.\n`), /"x<1>"/);
  });

  it("leave the digests of a test as release 0.1.0 made them", async () => {
    const digestsOf = async (files) => (await planned(files)).tests[0].digests;
    // That release took out each <N>, and nothing else.
    assert.deepEqual(
      await digestsOf(request(body('"a": "<34>x" // <1>'))),
      await digestsOf(request(body('"a": "x" //'))),
    );
  });
});
