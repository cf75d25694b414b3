import assert from "node:assert/strict";
import path from "node:path";
import { loadConfig } from "../../../src/config/load-config.js";
import { scratch } from "../../support/scratch.js";

const load = (text, options = {}) => loadConfig({ cwd: scratch({ "docs-test.yml": text }), ...options });

describe("the configuration", () => {
  it("is optional, and so is every key", () => {
    for (const config of [
      loadConfig({ cwd: scratch() }),
      load("# nothing\n"),
      load("exclude:\ncluster:\n  settings:\n"),
    ]) {
      assert.deepEqual(
        [config.timeoutMs, config.cluster.defaulted, config.cluster.origin.server.version],
        [60_000, true, "8.17.0"],
      );
    }
  });

  it("is looked for upwards from the first path, then from the working folder", () => {
    const root = scratch({ "a/docs-test.yml": "", "a/b/page.adoc": "", "c/docs-test.yml": "", "d/page.adoc": "" });
    const rootFor = (first) =>
      path.relative(root, loadConfig({ cwd: path.join(root, "c") }, path.join(root, first)).root);
    assert.deepEqual([rootFor("a/b/page.adoc"), rootFor("d/page.adoc")], ["a", "c"]);
  });

  it("flattens settings, and tells plugin files from coordinates", () => {
    const { cluster } = load(
      "cluster:\n  settings: { node: { attr.a: 1 }, path.repo: [x] }\n  plugins: [build/a.zip, 'org.a:b:1.0']",
    );
    assert.deepEqual(cluster.settings, { "node.attr.a": 1, "path.repo": ["x"] });
    assert.deepEqual(
      cluster.plugins.map(({ kind }) => kind),
      ["zip", "maven"],
    );
  });

  it("gives way to flags", () => {
    const kind = (text, flags) => load(`cluster: { ${text} }`, flags).cluster.origin.kind;
    assert.equal(kind("provider: local", { image: "a" }), "image");
    assert.equal(kind("url: 'http://a.test'", { server: "opensearch:2.19.6" }), "server");
    assert.equal(kind("image: a", { url: "http://a.test" }), "url");
    assert.equal(kind("image: a", { provider: "local" }), "server");
  });

  for (const [text, message] of [
    ["\ninculde: []", /^docs-test.yml:2: unknown key "inculde". Did you mean "include"\?$/],
    ["cluster:\n  nodes: 1\n  sever: x", /:3: unknown key "cluster.sever". Did you mean "server"/],
    ["server: x", /belongs under "cluster"/],
    ["__proto__: { infer: true }", /unknown key "__proto__"/],
    ["timeout: 60", /:1: "timeout" must be a duration/],
    ["include: '*.md'", /"include" must be a list/],
    ["match: loose\ninfer: yes", /:2: "infer" must be true or false.\n.*:1: "match" must be one of exact, subset/],
    ["cluster: { server: 'elasticsearch:8' }", /full version/],
    ["cluster: { url: a, home: b }", /either "url" or "home"/],
    ["cluster: { configDir: gone }", /no folder "gone"/],
    ["lint: { rules: { near-directiv: off } }", /Did you mean "near-directive"/],
    ["exclude: [“old/**”]", /curly quote/],
    ["a: 1\n\tb: 2", /^docs-test.yml:\d: this is not valid YAML/],
  ]) {
    it(`refuses ${JSON.stringify(text)}`, () => assert.throws(() => load(text), { name: "UsageError", message }));
  }
});
