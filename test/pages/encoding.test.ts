import assert from "node:assert/strict";
import { decode, encodeLike } from "../../src/text/encoding.js";
import { listed, request, result, spelled } from "../support/pages.js";
import { checked } from "../support/real-server.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVINGS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "mixed line endings": (text) => text.replace(/\n/g, (_, offset) => (offset % 2 ? "\r\n" : "\n")),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 without a mark": utf16,
  "no final newline": (text) => text.trimEnd(),
  "trailing spaces and tabs": (text) => text.replaceAll("\n", " \t\n"),
};

describe("files as people save them", () => {
  const files = {
    "docs-test.yml": "setups: my setups\n",
    "my setups/bird.YML":
      '- do:\n    index:\n      index: log\n      id: 1\n      body: |\n        {"bird": "Zaunkönig"}\n',
    "my setups/more.console": 'PUT /log/_doc/2\n{ "bird": "Coot" }\n',
    "Vögel und mehr.ADOC":
      request("GET /log/_source/1", "TEST[setup:bird,more]") +
      result('{\n  "bird": "Zaunkönig"\n}') +
      request("GET /log/_source/2", "TEST[setup:more]") +
      result('{\n  "bird": "Swan"\n}'),
    "notes.MD": "```console\nGET /nothing\n```\n% TEST[catch:missing]\n",
  };
  for (const [name, save] of Object.entries(SAVINGS)) {
    it(`gives the same verdicts and lines with ${name}`, async () => {
      const { tests, errors } = await checked(
        Object.fromEntries(Object.entries(files).map(([file, text]) => [file, save(text)])),
      );
      assert.deepEqual(errors, []);
      assert.deepEqual(
        tests.map(({ line, status, failure }) => [line, status, failure?.line]),
        [
          [2, "passed", undefined],
          [15, "failed", 23],
          [1, "passed", undefined],
        ],
      );
    });

    it(`writes back the bytes that it read with ${name}`, () => {
      const bytes = Buffer.from(save(files["Vögel und mehr.ADOC"]));
      const source = decode("page", bytes);
      assert.deepEqual(encodeLike(source, source.text), bytes);
    });
  }

  it("refuses Windows-1252 by name, at the line that shows it", async () => {
    const { errors } = await listed({
      "page.adoc": Buffer.from(request('PUT /log/_doc/1\n{ "bird": "Zaunkönig" }'), "latin1"),
    });
    assert.match(spelled(errors).join(), /^page.adoc:4: .*Windows-1252/);
  });

  it("refuses UTF-32 instead of finding no tests in it", async () => {
    const bytes = Buffer.from([
      0xff,
      0xfe,
      0,
      0,
      ...[...request("GET /")].flatMap((letter) => [letter.charCodeAt(0), 0, 0, 0]),
    ]);
    assert.match(spelled((await listed({ "page.adoc": bytes })).errors).join(), /UTF-32/);
  });
});
