import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import fc from "fast-check";
import { check } from "../../../src/index.js";
import { shellWord } from "../../../src/text/terminal.js";
import { recordingServer } from "../../support/http-fixture.js";
import { fence } from "../../support/pages.js";
import { settings } from "../../support/property.js";

const FILES = {
  "a.json": '{ "id": 9007199254740993,\r\n  "bird": "Écu" }\n',
  "b.txt": "one two\n",
  "c.bin": Buffer.from([0, 255, 254, 10]),
};
const text = fc.stringMatching(/^[a-zé][a-z0-9 é"'&=+%$\\{}:,#*!\n-]{0,12}[a-z]$/);
const QUOTES = [
  shellWord,
  (word) => `"${word.replace(/["$\\]/g, "\\$&")}"`,
  (word) => `$'${word.replace(/['\\]/g, "\\$&").replaceAll("\n", "\\n")}'`,
];
const quoted = (prefix = "") => fc.tuple(text, fc.constantFrom(...QUOTES)).map(([word, quote]) => quote(prefix + word));
const flag = (names, value) => fc.tuple(fc.constantFrom(...names), value).map((parts) => parts.join(" "));
const some = (option) => fc.array(option, { minLength: 1, maxLength: 3 });

const encoded = fc.oneof(
  flag(["--data-urlencode"], quoted("q=")),
  flag(["--data-urlencode"], fc.constantFrom("n@b.txt", "@a.json", "=a=b")),
);
const data = fc.oneof(
  flag(
    ["-d", "--data", "--data-raw", "--data-binary", "--data-ascii"],
    fc.oneof(quoted(), fc.constantFrom("@a.json", '"$NAME"', '"$(cat b.txt)"', "''")),
  ),
  encoded,
  fc.constant("--data-binary @c.bin"),
);
const form = fc.oneof(
  flag(
    ["-F", "--form"],
    fc.constantFrom(
      "a=b",
      "f=@a.json",
      "f=@b.txt",
      "f=@c.bin",
      "'t=<b.txt'",
      "'f=@b.txt;type=text/csv;filename=x.csv'",
      "'j={\"a\":1};type=application/json'",
      "'q=\"a;b\"'",
    ),
  ),
  flag(["--form-string"], quoted("s=")),
);
const body = fc.oneof(
  fc.constant([]),
  some(data),
  some(flag(["--json"], fc.oneof(quoted(), fc.constant("@a.json")))),
  some(encoded).map((options) => ["-G", ...options]),
  some(form),
  fc.constantFrom(["-T b.txt"], ["--url-query 'a=b c'"], ["-d @- < a.json"], ["--data-binary @- <<< 'a b'"]),
);
const extra = fc.subarray(
  [
    "-XPUT",
    "-u 'me:pa ss'",
    "-H 'X-One: é 1'",
    '--header "X-Name:$NAME"',
    "-H 'X-Empty;'",
    "-H 'Accept:'",
    "-H 'Content-Type: text/plain'",
    "-A agent",
    "-e /from",
    "-b a=1",
    "-kL",
    "-i",
  ],
  { maxLength: 4 },
);
const target = fc.constantFrom(
  "",
  "/",
  "/a/b",
  "/a/",
  "/a%20b?x=1+2&y",
  "/a/../b/./c",
  "/a?q=*:x#top",
  "/{a,b}/[1-2]",
  "/m?match[]=up",
  "?pretty",
);
const command = fc
  .tuple(body, extra, target, fc.constantFrom(" ", " \\\n  "), fc.boolean())
  .map(([options, extras, path, gap, isLast]) =>
    ["curl -s", ...(isLast ? [...extras, ...options, `"$URL${path}"`] : [`"$URL${path}"`, ...options, ...extras])].join(
      gap,
    ),
  );
const FIXED = [
  'curl -s "$URL/h" -d @- <<EOF\n{ "name": "$NAME", "cost": "\\$4" }\nEOF',
  "curl -s \"$URL/h\" --data-binary @- <<'EOF'\n$NAME \\n  \nEOF",
  'echo \'{ "a": 1 }\' | curl -s "$URL/p" --json @-',
  'cat > made.txt <<EOF\na\nb\nEOF\ncurl -s "$URL/m" --data-binary @made.txt && curl -sI "$URL/m"',
  'curl -sg "$URL/g?a[0]={b}x" -X DELETE -H "Content-Type:" -d a',
  'curl -s "http://me:p%40ss@${HOST:-none}/u" --request PATCH',
];

/** Without what names the client, and with the boundary and the case of escapes, which curl's releases differ in, made alike. */
function comparable({
  method,
  url,
  headers: { host, connection, expect, "content-length": length, ...headers },
  body: bytes,
}) {
  const steady = (written) => written.replace(/-{24}[\da-zA-Z]+/g, "BOUNDARY").replace(/^curl\/.*/, "curl");
  return {
    method,
    url: url.replace(/%[\da-f]{2}/g, (escaped) => escaped.toUpperCase()),
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, steady(value)])),
    body: steady(bytes.toString("latin1")),
  };
}

describe("docs-test and the real curl", () => {
  it("send the same requests for commands of every form", async function () {
    if (spawnSync("bash", ["-c", "curl --help all | grep -q -e --url-query"]).status !== 0) {
      console.log("      skipped: it needs bash, and curl 7.87 or later");
      this.skip();
    }
    const server = await recordingServer();
    try {
      const commands = [...FIXED, ...fc.sample(command, settings(150))];
      const blocks = commands.map((written, index) => `${written}\ncurl -s "$URL/end/${index}"`);
      const start = `export URL=${server.url} HOST=${new URL(server.url).host}\nNAME='Grey heron'`;
      const cwd = server.docs({
        ...FILES,
        "page.md": [start, ...blocks].map((block) => fence("bash", block)).join(""),
      });
      const report = await check({ cwd });
      assert.deepEqual(
        report.tests.filter(({ status }) => status !== "passed"),
        [],
      );
      const ours = server.requests.splice(0).map(comparable);
      // No proxy or .curlrc of this machine takes part.
      await promisify(execFile)("bash", ["-c", [start, ...blocks].join("\n")], {
        cwd,
        env: { PATH: process.env.PATH, HOME: cwd },
      });
      const real = server.requests.map(comparable);
      let index = 0;
      for (const [position, request] of real.entries()) {
        assert.deepEqual(ours[position], request, `${commands[index]}\n${JSON.stringify([ours[position], request])}`);
        if (request.url.startsWith("/end/")) index++;
      }
      assert.deepEqual([ours.length, index], [real.length, commands.length]);
    } finally {
      server.close();
    }
  });
});
