import assert from "node:assert/strict";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { compareSync } from "bcryptjs";
import { parse } from "yaml";
import { textFile, textOf } from "../../../src/server/file-tree.js";
import { logSettings } from "../../../src/server/node/log-settings.js";
import { nodeSettings } from "../../../src/server/node/node-settings.js";
import { secure } from "../../../src/server/security/secure.js";

function server(name, ...components) {
  const [product, version] = name.split(":");
  return product === "opensearch"
    ? { product, version, modules: [], plugins: components }
    : { product, version, modules: components, plugins: [] };
}
const treeOf = (files) => new Map(Object.entries(files).map(([name, text]) => [name, textFile(text)]));
const userWith = (files = {}, settings = {}) => ({ settings, jvmOptions: "", files: treeOf(files) });

describe("a node's log configuration", () => {
  const text = (name, files = {}) => textOf(logSettings(server(name), treeOf(files))[1]);

  it("has the appender for Warning headers only where the server knows it", () => {
    assert.deepEqual(
      ["elasticsearch:7.9.3", "elasticsearch:7.10.0", "opensearch:1.0.0"].map((name) =>
        /HeaderWarningAppender/.test(text(name)),
      ),
      [false, true, true],
    );
  });

  it("adds it to the user's own, and turns their deprecation logger on", () => {
    const own = "logger.mine.name = org.opensearch.deprecation\nlogger.mine.level = off";
    const written = text("opensearch:2.19.6", { "log4j2.properties": own });
    assert.ok(written.startsWith(own));
    assert.match(written, /logger\.mine\.level = info\nlogger\.mine\.appenderRef\./);
  });
});

describe("a node's settings", () => {
  const keys = (distribution) => Object.keys(nodeSettings(distribution, {}, { index: 0, count: 1, settings: {} }));
  const added = (name, component) => keys(server(name, component)).filter((key) => !keys(server(name)).includes(key));

  it("keep bundled plugins and X-Pack from making indices, in the versions that know how", () => {
    assert.deepEqual(added("opensearch:2.19.6", "query-insights"), ["search.insights.top_queries.exporter.type"]);
    assert.deepEqual(added("opensearch:2.12.0", "query-insights"), []);
    assert.deepEqual(added("opensearch:2.4.0", "opensearch-ml"), [
      "plugins.ml_commons.sync_up_job_interval_in_seconds",
    ]);
    assert.deepEqual(added("elasticsearch:7.6.2", "x-pack-ilm"), [
      "indices.lifecycle.history_index_enabled",
      "slm.history_index_enabled",
    ]);
  });
});

describe("security", () => {
  const xPack = server("elasticsearch:7.17.6", "x-pack-security");
  const passwordOf = ({ authorization }) => atob(authorization.replace("Basic ", "")).split(":")[1];

  it("gives each server another password, and keeps the users of configDir", async () => {
    const user = userWith({ users: "jack:hash", users_roles: "viewer:jack" });
    const [first, second] = await Promise.all([secure(xPack, user, {}), secure(xPack, user, {})]);
    assert.notEqual(passwordOf(first), passwordOf(second));
    assert.match(textOf(first.user.files.get("users")), /^jack:hash\ndocs-test:\$2a\$/);
    assert.equal(textOf(first.user.files.get("users_roles")), "viewer:jack\nsuperuser:docs-test\n");
  });

  it("keeps a file realm beside the user's realms", async () => {
    const { user } = await secure(xPack, userWith({}, { "xpack.security.authc.realms.native.a.order": 0 }), {});
    assert.ok("xpack.security.authc.realms.file.docs_test.order" in user.settings);
  });

  it("gives OpenSearch's plugin a user that no page can change, and a certificate with its key", async () => {
    const secured = await secure(server("opensearch:3.8.0", "opensearch-security"), userWith(), { username: "admin" });
    const file = (name) => textOf(secured.user.files.get(name));
    const { admin } = parse(file("opensearch-security/internal_users.yml"));
    assert.ok(admin.reserved && compareSync(passwordOf(secured), admin.hash));
    const transport = (key) => file(secured.user.settings[`plugins.security.ssl.transport.${key}_filepath`]);
    const certificate = new X509Certificate(transport("pemcert"));
    assert.ok(certificate.checkPrivateKey(createPrivateKey(transport("pemkey"))));
    assert.deepEqual(secured.user.settings["plugins.security.nodes_dn"], [certificate.subject]);
  });

  it("says what a server needs for it", async () => {
    await assert.rejects(secure(server("elasticsearch:7.6.2"), userWith(), {}), /needs X-Pack.*distribution: full/);
    await assert.rejects(secure(server("opensearch:2.19.6"), userWith(), {}), /needs the security plugin/);
    await assert.rejects(secure(xPack, userWith({ "elasticsearch.keystore": "" }), {}), /Remove that file/);
  });
});
