import assert from "node:assert/strict";
import { parse } from "yaml";
import type { ServerImage } from "../../../src/server/container/image.js";
import { nodeEnvironment, nodeFiles } from "../../../src/server/container/node-files.js";
import { textOf } from "../../../src/server/file-tree.js";
import type { Distribution } from "../../../src/server/node/distribution.js";
import { flagsFor } from "../../../src/server/node/jvm-flags.js";
import type { Settings } from "../../../src/server/node/node-settings.js";

const JVM_OPTIONS = "-Xms1g\n8-13:-XX:+UseConcMarkSweepGC\n14-:-XX:+UseG1GC\n18-:-Djava.security.manager=allow\n";

function imageOf(server: Distribution): ServerImage {
  return { name: "image", home: "/home", command: [], jvmOptions: JVM_OPTIONS, server };
}

function configOf(server: Distribution, settings: Settings = {}, jvmOptions = "", nodes = 1) {
  const user = { settings, jvmOptions, files: new Map() };
  const plugins = { names: [], files: new Map(), config: new Map() };
  const files = nodeFiles(
    { image: imageOf(server), user, plugins, nodes, systemProperties: {}, dataInMemory: true },
    0,
  );
  return {
    settings: parse(textOf(files.get(`/home/config/${server.product}.yml`))) as Settings,
    flags: flagsFor(textOf(files.get("/home/config/jvm.options")), 21),
  };
}

describe("what an official image is given, going by a mock of its listing", () => {
  const modules = ["ingest-geoip", "x-pack-core", "x-pack-security"];
  const elasticsearch: Distribution = { product: "elasticsearch", version: "8.17.0", modules, plugins: [] };
  const opensearch: Distribution = {
    product: "opensearch",
    version: "2.19.6",
    modules: [],
    plugins: ["opensearch-security"],
  };

  it("Elasticsearch: a single node, no security, a trial licence and wildcard deletes", () => {
    const { settings } = configOf(elasticsearch);
    const keys = [
      "discovery.type",
      "xpack.security.enabled",
      "xpack.license.self_generated.type",
      "action.destructive_requires_name",
    ];
    assert.deepEqual(
      keys.map((key) => settings[key]),
      ["single-node", false, "trial", false],
    );
  });

  it("Elasticsearch without X-Pack: no X-Pack settings", () => {
    assert.doesNotMatch(Object.keys(configOf({ ...elasticsearch, modules: [] }).settings).join(), /xpack/);
  });

  it("OpenSearch: no security plugin, no demo configuration, and its own word for master", () => {
    const { DISABLE_SECURITY_PLUGIN, DISABLE_INSTALL_DEMO_CONFIG } = nodeEnvironment(imageOf(opensearch));
    assert.deepEqual([DISABLE_SECURITY_PLUGIN, DISABLE_INSTALL_DEMO_CONFIG], ["true", "true"]);
    assert.deepEqual(configOf(opensearch, {}, "", 2).settings["cluster.initial_cluster_manager_nodes"], [
      "node-0",
      "node-1",
    ]);
  });

  it("OpenSearch with cluster.security: its security plugin, and still no demo users", () => {
    const environment = nodeEnvironment(imageOf(opensearch), { authorization: "Basic x" });
    assert.deepEqual(
      [environment.DISABLE_SECURITY_PLUGIN, environment.DISABLE_INSTALL_DEMO_CONFIG],
      [undefined, "true"],
    );
  });

  it("one collector and one heap, the user's if there is one, beside the image's other flags", () => {
    const chosen = (options: string) =>
      configOf(opensearch, {}, options).flags.filter((flag) => /GC$|Xm|security/.test(flag));
    assert.deepEqual(chosen(""), ["-Djava.security.manager=allow", "-Xms512m", "-Xmx512m", "-XX:+UseSerialGC"]);
    assert.deepEqual(chosen("-Xmx2g\n-XX:+UseG1GC"), ["-Djava.security.manager=allow", "-Xmx2g", "-XX:+UseG1GC"]);
  });

  it("no default that would clash with a user's setting", () => {
    const user = { "script.max_compilations_rate": "9/1m", "cluster.routing.allocation.disk.watermark.low": "80%" };
    const keys = Object.keys(configOf(elasticsearch, user).settings).filter((key) => /script|watermark/.test(key));
    assert.deepEqual(keys, Object.keys(user));
  });
});
