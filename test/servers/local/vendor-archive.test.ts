import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { stringify } from "yaml";
import { pluginArchive, serverArchive } from "../../../src/api/downloads.js";
import { findJdk } from "../../../src/server/local/jdk.js";
import { buildGreetingPlugin, cachedHome } from "../../support/plugin-fixture.js";
import { docsTest } from "../../support/scratch.js";
import { ELASTICSEARCH_7, needsJavaAndMaven, OPENSEARCH_2, scratch, skip } from "../../support/server-fixture.js";
import { listen, packServer, standInSite } from "../../support/stand-in-site.js";

const PAINLESS = `\`\`\`console
POST /_scripts/painless/_execute
{ "script": { "source": "6 * 7" } }
\`\`\`

\`\`\`console-result
{ "result": "42" }
\`\`\`
`;

const GREETING = '```console\nPUT /greeted\n{ "settings": { "greeting": "hello" } }\n```\n';

describe("a server from a vendor's site", () => {
  const files = scratch();
  before(function () {
    if (process.platform !== "linux") skip(this, "its stand-in is packed for Linux");
    for (const server of [ELASTICSEARCH_7, OPENSEARCH_2]) needsJavaAndMaven(this, server);
  });

  async function check(args, options) {
    const file = path.join(files.folder(), "report.json");
    const { code, stdout, stderr } = await docsTest(["check", ...args, "--reporter", `json=${file}`], {
      ...options,
    });
    assert.equal(code, 0, stdout + stderr);
    return { output: stdout + stderr, report: JSON.parse(fs.readFileSync(file, "utf8")) };
  }

  for (const server of [ELASTICSEARCH_7, OPENSEARCH_2]) {
    const name = `${server.product}:${server.version}`;
    it(`passes a Painless page on ${name}, with an empty cache and neither java nor mvn on the PATH`, async () => {
      const plugins = server === ELASTICSEARCH_7 ? ["greeting"] : [];
      const archive = packServer(name.replace(":", "-"), await cachedHome(server), findJdk(server).home);
      const site = await standInSite({
        [serverArchive(server, "minimal", process).path]: archive,
        ...(plugins[0] && {
          [pluginArchive(server, "greeting").path]: fs.readFileSync(await buildGreetingPlugin(files)),
        }),
      });
      const cwd = files.folder({
        "docs-test.yml": stringify({ cluster: { server: name, provider: "local", plugins, configDir: "config" } }),
        // This cache is thrown away, so it needs no class-data archive.
        "config/jvm.options": "-Xshare:auto",
        "page.md": PAINLESS + (plugins[0] ? GREETING : ""),
      });
      const env = { DOCS_TEST_MIRROR: site.url, DOCS_TEST_CACHE: files.folder(), PATH: files.folder(), JAVA_HOME: "" };
      const { output, report } = await check(["--verbose"], { cwd, env }).finally(site.close);
      assert.deepEqual(
        [report.summary.passed, report.server, report.distribution],
        [1 + plugins.length, name, "minimal"],
      );
      assert.match(output, /Downloading .* from 127\.0\.0\.1:\d+ \(\d+ MB\): 100%/);
      assert.match(output, /JVM home \[[^\]]*\/jdk\]/);
    });
  }

  it("gives way to Maven if the site never answers, and the README's first command passes", async () => {
    const site = await listen(() => {});
    const env = { DOCS_TEST_MIRROR: site.url };
    const { output, report } = await check(["docs-fixtures", "--provider", "local"], { env }).finally(site.close);
    assert.equal(output.match(/comes from Maven, because .* did not answer within 5 seconds/g)?.length, 1);
    assert.deepEqual([report.summary.passed > 0, report.distribution, site.asked.length], [true, "maven", 1]);
  });
});
