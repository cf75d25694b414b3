import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { list } from "../../../src/check/list.js";
import { scratch } from "../../support/scratch.js";
import { initIn, type Outcome } from "./init-fixture.js";

const PING = "\n  - do: { ping: {} }\n";
const INFO = "\n  - do: { info: {} }\n";

function beside(script: string, files: Record<string, string> = {}): Promise<Outcome> {
  return initIn({ "docs/build.gradle": `apply plugin: 'elasticsearch.docs-test'\n${script}`, ...files }, "docs");
}

function stepsIn({ read }: Outcome, name: string): string | undefined {
  return read(`setups/${name}.yml`)?.replace(/^#.*\n/, "");
}

describe("init beside a Gradle build: setups", () => {
  it("writes setups and teardowns that pages can use", async () => {
    const script = `buildRestTests.setups['a'] = '''${PING}'''
      tasks.named("buildRestTests").configure { buildRestTests ->
        // setups['old'] = 'it is a comment'
        teardowns["b"] = """${INFO}"""
      }`;
    const outcome = await beside(script, {
      "docs/a.adoc": "[source,console]\n----\nGET /\n----\n// TEST[setup:a teardown:b]\n",
    });
    assert.deepEqual(fs.readdirSync(path.join(outcome.cwd, "setups")).sort(), ["a.yml", "teardowns"]);
    assert.equal(stepsIn(outcome, "teardowns/b"), "- do: { info: {} }\n");
    assert.deepEqual((await list({ cwd: outcome.cwd })).errors, []);
    assert.doesNotMatch(outcome.printed, /Not carried over/);
  });

  it("follows +, += and replace, and reads Groovy's escapes", async () => {
    const outcome = await beside(`Map<String, String> setups = buildRestTests.setups
      setups['a'] = '''${PING}'''
      setups['b'] = buildRestTests.setups['a'] +
        '  - set: { a: $b }\\n'
      setups['b'] += "  - match: { \\$b: 'C:\\\\dir' }"
      setups.put('c', setups['a'].replace(
        'ping', 'info'))`);
    assert.equal(stepsIn(outcome, "b"), "- do: { ping: {} }\n- set: { a: $b }\n- match: { $b: 'C:\\dir' }\n");
    assert.equal(stepsIn(outcome, "c"), "- do: { info: {} }\n");
    assert.doesNotMatch(outcome.printed, /Not carried over/);
  });

  for (const [how, code, wanted] of [
    ["a counted loop", 'for (int i = 0; i < 3; i++) {\n setups.a += "$i" }', "012"],
    ["a loop with no braces", 'for (i in 1..3)\n setups.a += "${i * 2}"', "246"],
    [
      "conditions",
      "for (int i = 0; i < 9; ++i) {\n String x, y\n if (i == 3) break\n if (i % 2) { x = 'o' }\n else { x = 'e' }\n setups.a += x }",
      "eoe",
    ],
    ["each and times", "['x', 'y'].each { name -> 2.times { setups['a'] += name + it } }", "x0x1y0y1"],
    [
      "a closure",
      "Closure fill = { String name, int n ->\n tasks.named('buildRestTests').configure { setups[name] += (0..<n).collect { it ? 'b' : 'a' }.join('-') }\n}\nfill('a', 3)",
      "a-b-b",
    ],
    [
      "a StringBuilder",
      "def all = new StringBuilder('x')\nall << 1\nall.append('y').append(2)\nsetups.a = all.toString()",
      "x1y2",
    ],
    [
      "a default parameter",
      "def fill = { String text, int n = 2 -> setups.a += text * n }\nfill('x')\nfill('y', 1)",
      "xxy",
    ],
    ["a format", "setups.a += String.format('%s-%03d%%', 'x'.capitalize(), 7)", "X-007%"],
    ["inject and a margin", "setups << [a: [1, 2].inject('  |x') { all, n -> all + n }.stripMargin()]", "x12"],
    ["a method below its call", "setups.a += twice('x')\nString twice(String text) { return text * 2 }", "xx"],
    [
      "a file, in the task's action",
      `File data = new File("$projectDir/data.txt")\nbuildRestTests.doFirst { setups.a =\n setups.a.replace('#', data.getText('UTF-8').replaceAll('(?m)^', '>')) }\nsetups.a += '#'`,
      ">1\n>2",
    ],
  ]) {
    it(`makes a setup with ${how}`, async () => {
      const outcome = await beside(`setups['a'] = ''\n${code}`, { "docs/data.txt": "1\n2" });
      assert.equal(stepsIn(outcome, "a"), `${wanted}\n`);
    });
  }

  it("leaves out, with a notice, a StringBuilder that unknown code may have changed", async () => {
    const outcome = await beside("def all = new StringBuilder('x')\nfill(all)\nsetups.a = all.toString()");
    assert.equal(stepsIn(outcome, "a"), undefined);
    assert.match(outcome.printed, /the setup "a"/);
  });

  it("gives up a script that never ends, and reads no file outside the repository", async () => {
    assert.match((await beside("setups.a = 'x'\nwhile (true) { }")).printed, /all of it.*limit of 2,000,000 steps/);
    const outside = path.join(scratch({ secret: "secret" }), "secret");
    assert.equal(stepsIn(await beside(`setups.a = file('${outside}').text`), "a"), undefined);
  });

  for (const [how, code] of Object.entries({
    "a loop of unknown length": "for (int i = 0; i < project.size; i++) {\n setups['a'] += 'more' }",
    "an unknown condition": "if (slow) { setups['a'] += 'more' }",
    "code after an unknown return": "[1].each { if (slow) return\n setups['a'] += 'more' }",
    "an unknown closure": "subprojects.each { setups['a'] += 'more' }",
    "an unknown value": "setups['a'] += \"${buildDir}\"",
    "a missing file": "setups['a'] += file('data.json').text",
    "unknown syntax": "setups['a'] += 1 <=> 2",
  })) {
    it(`leaves out the whole of a setup that ${how} extends, and those built on it`, async () => {
      const outcome = await beside(
        `setups['a'] = 'start'\n${code}\nsetups['a'] += 'end'\nsetups['b'] = setups['a'] + 'x'\nsetups['c'] = 'y'`,
      );
      assert.deepEqual(fs.readdirSync(path.join(outcome.cwd, "setups")), ["c.yml"]);
      assert.match(outcome.printed, /build\.gradle:\d+: the setup "a": .*\n.*the setup "b"/);
    });
  }

  it("names the setups that it cannot make, and those that pages wait for", async () => {
    const script = "Closure make = { String name ->\n setups[name] = version\n}\nmake('big')";
    const { printed } = await beside(script, {
      "docs/a.adoc": "[source,console]\n----\nGET /\n----\n// TEST[setup:big]\n",
    });
    assert.match(printed, /build\.gradle:5: the setup "big"/);
    assert.match(printed, /until you write them:\n {2}setups\/big\.yml/);
  });

  it("warns of code that may change any setup", async () => {
    const { printed } = await beside("setups['a'] = 'x'\nsetups.each { it.value += 'y' }");
    assert.match(printed, /build\.gradle:3: setups with computed names/);
  });

  it("keeps and names a setup that has a file already", async () => {
    const { read, printed } = await beside(`setups['a'] = '''${PING}'''`, { "docs/setups/a.console": "GET /mine" });
    assert.deepEqual([read("setups/a.console"), read("setups/a.yml")], ["GET /mine", undefined]);
    assert.match(printed, /Kept as they were:\n {2}setups\/a\.console/);
  });

  it("writes nothing outside its folders", async () => {
    const script = "setups['../a'] = 'x'\ntestClusters.integTest { extraConfigFile '../b', file('build.gradle') }";
    const { cwd, printed } = await beside(script);
    assert.deepEqual(fs.readdirSync(cwd).sort(), ["build.gradle", "docs-test.yml"]);
    assert.match(printed, /cannot be a file's\n.*outside the config folder/);
  });

  it("carries nothing over from a script that it cannot read, and gives the line", async () => {
    const outcome = await beside("setups['a'] = 'x'\nsetups['a'] += '''never closed");
    assert.equal(stepsIn(outcome, "a"), undefined);
    assert.match(outcome.printed, /build\.gradle:3: all of it/);
  });
});

describe("init beside a Gradle build: cluster and pages", () => {
  for (const [version, opening, source] of [
    ["6", "integTestCluster", '"conf/$it"'],
    ["7", "testClusters.integTest", 'file("conf/$it")'],
    ["8", 'testClusters.matching { it.name == "yamlRestTest" }.configureEach', 'file("${projectDir}/conf/${it}")'],
  ]) {
    it(`carries over the cluster of a build for version ${version}`, async () => {
      const script = `${opening} {
        setting 'node.attr.rack', 'one'
        setting('script.painless.regex.enabled', 'true')
        systemProperty 'es.flag', 'on'
        Closure configFile = { extraConfigFile it, ${source} }
        configFile 'analysis/words.txt'
        extraConfigFile 'en.dic', project(":server").file('en.dic')
      }`.replaceAll("\n", "\r\n");
      const files = {
        "docs/conf/analysis/words.txt": "words",
        "server/en.dic": "dic",
        "buildSrc/version.properties": `elasticsearch = ${version}.8.1\n`,
      };
      const { config, read, printed } = await beside(script, files);
      assert.deepEqual(config.cluster.settings, {
        "cluster.name": version === "8" ? "yamlRestTest" : "integTest",
        "node.attr.testattr": "test",
        "node.attr.rack": "one",
        "script.painless.regex.enabled": true,
      });
      assert.deepEqual(config.cluster.systemProperties, { "es.flag": "on" });
      assert.equal(config.cluster.configDir, path.join(config.root, "config"));
      assert.deepEqual([read("config/analysis/words.txt"), read("config/en.dic")], ["words", "dic"]);
      assert.ok(printed.includes(`elasticsearch:${version}.8.1`) && !printed.includes("Not carried over"), printed);
    });
  }

  it("lists each part of the cluster that it leaves out", async () => {
    const { config, printed } = await beside(`testClusters.integTest {
      if (paid) { setting 'a', 'b' }
      setting 'c', "\${buildDir}/c"
      jvmArgs '-Xmx1g'
      keystorePassword 'hunter2'
      plugin ':plugins:icu'
      extraConfigFile 'gone.txt', file('gone.txt')
    }`);
    assert.deepEqual(
      [Object.keys(config.cluster.settings), config.cluster.configDir],
      [["cluster.name", "node.attr.testattr"], undefined],
    );
    assert.deepEqual(
      Array.from(printed.matchAll(/build\.gradle:(\d+)/g), ([, line]) => Number(line)),
      [3, 4, 5, 6, 7, 8],
    );
    assert.doesNotMatch(printed, /hunter2/);
  });

  it("carries over a user and the keystore where the cluster has security", async () => {
    const { config } = await beside(`testClusters.integTest {
      setting 'xpack.security.enabled', 'true'
      keystore 'a.b', 'c'
      user username: 'admin'
    }`);
    assert.deepEqual(config.cluster.security, {
      keystore: { "a.b": "c" },
      username: "admin",
      password: "x-pack-test-password",
    });
  });

  it("names the test class that defines the cluster, and leaves strict off", async () => {
    const { printed, config } = await beside("", {
      "docs/src/java/DocsIT.java": "cluster = ElasticsearchCluster.local()",
    });
    assert.match(printed, /defined in src\/java\/DocsIT\.java/);
    assert.equal(config.strict, false);
  });

  it("carries over the allow list and the excluded pages", async () => {
    const { config, printed } = await beside(`buildRestTests.expectedUnconvertedCandidates = [
        'a.asciidoc', // for now
        'b.asciidoc',
      ]
      ext.docsFileTree = fileTree(projectDir) {
        exclude 'README.asciidoc'
        if (fips) { exclude 'c.asciidoc' }
      }
      tasks.named("forbiddenPatterns").configure { exclude '**/*.bin' }`);
    assert.deepEqual(
      [config.lint.allowUnconverted, config.exclude],
      [["a.asciidoc", "b.asciidoc"], ["README.asciidoc"]],
    );
    assert.match(printed, /exclude "c.asciidoc": it depends on a condition/);
  });

  it("reads a property through its getter", async () => {
    const { config } = await beside("buildRestTests { getExpectedUnconvertedCandidates().addAll('a.adoc', 'b.adoc') }");
    assert.deepEqual(config.lint.allowUnconverted, ["a.adoc", "b.adoc"]);
  });

  it("takes no notice of a build that has nothing to do with docs", async () => {
    const { config } = await initIn({ "build.gradle": "testClusters.all { setting 'a', 'b' }" });
    assert.deepEqual(config.cluster.settings, {});
  });
});
