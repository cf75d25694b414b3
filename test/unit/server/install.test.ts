import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { zipSync } from "fflate";
import { pluginArchive, serverArchive } from "../../../src/api/downloads.js";
import { progressLines, progressStatus } from "../../../src/report/progress-text.js";
import { cacheEntry } from "../../../src/server/download/cache-entry.js";
import { loadPlugins } from "../../../src/server/download/plugins.js";
import { filesIn, textFile, writeTree } from "../../../src/server/file-tree.js";
import { install } from "../../../src/server/local/install.js";
import { descriptor } from "../../support/plugin-fixture.js";
import { ELASTICSEARCH_7, local, OPENSEARCH_2, scratch, waiting } from "../../support/server-fixture.js";
import { listen, sha512, standInSite, tarOf } from "../../support/stand-in-site.js";

const ELASTICSEARCH_8 = { product: "elasticsearch", version: "8.17.0" } as const;

describe("the addresses of downloads", () => {
  const elastic = "https://artifacts.elastic.co/downloads";
  const opensearch = "https://artifacts.opensearch.org/releases";
  const rows = {
    "elasticsearch 7.6.2 minimal linux x64": `${elastic}/elasticsearch/elasticsearch-oss-7.6.2-linux-x86_64.tar.gz`,
    "elasticsearch 8.17.0 full darwin arm64": `${elastic}/elasticsearch/elasticsearch-8.17.0-darwin-aarch64.tar.gz`,
    "elasticsearch 9.1.0 full win32 x64": `${elastic}/elasticsearch/elasticsearch-9.1.0-windows-x86_64.zip`,
    "elasticsearch 6.8.23 minimal linux arm64": `${elastic}/elasticsearch/elasticsearch-oss-6.8.23.tar.gz`,
    "opensearch 3.8.0 minimal linux arm64": `${opensearch}/core/opensearch/3.8.0/opensearch-min-3.8.0-linux-arm64.tar.gz`,
    "opensearch 3.8.0 full win32 x64": `${opensearch}/bundle/opensearch/3.8.0/opensearch-3.8.0-windows-x64.zip`,
    "opensearch 3.8.0 full darwin arm64": undefined,
    "elasticsearch 8.17.0 full freebsd x64": undefined,
  };
  const address = (file) => file && file.site + file.path;
  for (const [row, expected] of Object.entries(rows)) {
    it(`are right for ${row}`, () => {
      const [product, version, edition, platform, arch] = row.split(" ");
      assert.equal(address(serverArchive({ product, version }, edition, { platform, arch })), expected);
    });
  }

  it("are right for plugins", () => {
    assert.deepEqual(
      [ELASTICSEARCH_8, OPENSEARCH_2].map((server) => address(pluginArchive(server, "analysis-icu"))),
      [
        `${elastic}/elasticsearch-plugins/analysis-icu/analysis-icu-8.17.0.zip`,
        `${opensearch}/plugins/analysis-icu/2.19.6/analysis-icu-2.19.6.zip`,
      ],
    );
  });
});

describe("getting a server", () => {
  const files = scratch();
  const sites = [];
  let said: string[];
  let percents: number[];
  let javaHome: string;

  const pathOf = (server = ELASTICSEARCH_7, edition = "minimal") => serverArchive(server, edition, process).path;
  const entriesOf = ({ product, version } = ELASTICSEARCH_7) => [
    { path: `top/lib/${product}-${version}.jar`, text: "jar" },
    { path: "top/jdk/bin/java", mode: 0o755 },
    { path: "top/jdk/release", text: 'JAVA_VERSION="13.0.2"' },
  ];
  const archive = tarOf(entriesOf());
  const mirror = async (starting) => {
    const site = await starting;
    sites.push(site);
    process.env.DOCS_TEST_MIRROR = site.url;
    return site;
  };
  const observer = {
    progress: (_, percent) => percents.push(percent),
    notice: (message) => said.push(message),
    log: () => {},
  };
  const get = (server = ELASTICSEARCH_7, more = {}) =>
    install(server, { ...waiting, observer, config: local(server, more) });
  const cached = () => filesIn(process.env.DOCS_TEST_CACHE).filter((file) => file.includes("-minimal-"));

  before(function () {
    if (process.platform !== "linux") this.skip();
  });
  // Maven's server is at hand in each test, so that a wrong fall-back would succeed.
  beforeEach(async () => {
    [said, percents] = [[], []];
    for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) delete process.env[name];
    process.env.DOCS_TEST_CACHE = files.folder();
    javaHome = files.folder({ "bin/java": "", release: 'JAVA_VERSION="17"' });
    process.env.JAVA_HOME = javaHome;
    const jar = new Map([["lib/elasticsearch-7.6.2.jar", textFile("")]]);
    await cacheEntry("servers-1/elasticsearch-7.6.2", waiting, async (folder) => writeTree(folder, jar));
  });
  afterEach(() => Promise.all(sites.splice(0).map((site) => site.close())));

  it("takes the vendor's archive with its own JDK, shows its progress, and then needs no network", async () => {
    const site = await mirror(standInSite({ [pathOf()]: archive }));
    const first = await get();
    assert.deepEqual(first.jdk, { home: path.join(first.installation.home, "jdk"), major: 13 });
    assert.deepEqual([first.distribution, said], ["minimal", []]);
    assert.deepEqual(percents.filter(Number.isInteger), [...Array(101).keys()]);
    assert.deepEqual(fs.readdirSync(first.installation.home).sort(), ["jdk", "lib", "manifest.json"]);
    assert.deepEqual(await get(), first);
    process.env.DOCS_TEST_MIRROR = "none";
    assert.deepEqual(await get(), first);
    assert.deepEqual(site.asked, [`${pathOf()}.sha512`, pathOf()]);
  });

  it("downloads once for all the jobs of a run", async () => {
    const site = await mirror(standInSite({ [pathOf()]: archive }));
    await Promise.all([get(), get(), get()]);
    assert.equal(site.asked.length, 2);
  });

  const choices = [
    [ELASTICSEARCH_7, { distribution: "full" }, "full"],
    [ELASTICSEARCH_7, { security: {} }, "full"],
    [ELASTICSEARCH_8, {}, "full"],
    [
      ELASTICSEARCH_8,
      { distribution: "minimal" },
      "full",
      "Elasticsearch 8.17.0 has no minimal distribution, so the full one is used.",
    ],
    [OPENSEARCH_2, {}, "minimal"],
  ] as const;
  for (const [server, config, edition, ...notices] of choices) {
    it(`takes ${edition} for ${server.product} ${server.version} with ${JSON.stringify(config)}`, async () => {
      await mirror(standInSite({ [pathOf(server, edition)]: tarOf(entriesOf(server)) }));
      assert.deepEqual([(await get(server, config)).distribution, said], [edition, notices]);
    });
  }

  it("asks no site for distribution: maven", async () => {
    const site = await mirror(standInSite({ [pathOf()]: archive }));
    assert.equal((await get(ELASTICSEARCH_7, { distribution: "maven" })).distribution, "maven");
    assert.deepEqual([site.asked, said], [[], []]);
  });

  it("goes through the proxy, except to the hosts in NO_PROXY", async () => {
    const site = await mirror(standInSite({}));
    const proxy = await standInSite({ [pathOf()]: archive });
    sites.push(proxy);
    process.env.HTTP_PROXY = proxy.url;
    assert.equal((await get()).distribution, "minimal");
    assert.deepEqual([proxy.asked.at(-1), site.asked], [site.url + pathOf(), []]);
    process.env.NO_PROXY = "127.0.0.1";
    await get(ELASTICSEARCH_7, { distribution: "full" });
    assert.deepEqual([proxy.asked.length, site.asked.length], [2, 1]);
  });

  it("follows a mirror's redirect, and keeps the mirror's password from the other host", async () => {
    const signedIn = [];
    const note = (request) => signedIn.push(request.headers.authorization);
    const store = await listen((request, response) => {
      note(request);
      response.end(request.url.endsWith(".sha512") ? sha512(archive) : archive);
    });
    sites.push(store);
    const site = await mirror(
      listen((request, response) => {
        note(request);
        response.writeHead(302, { location: store.url + request.url }).end();
      }),
    );
    process.env.DOCS_TEST_MIRROR = `${site.url.replace("//", "//me:p%40ss@")}/vendors/`;
    assert.equal((await get()).distribution, "minimal");
    assert.equal(site.asked[1], `/vendors${pathOf()}`);
    assert.deepEqual(signedIn.slice(2), [`Basic ${btoa("me:p@ss")}`, undefined]);
  });

  const cut = (_, response) => {
    response
      .writeHead(200, { "content-length": archive.length })
      .write(archive.subarray(0, 50), () => response.destroy());
  };
  const refused = {
    "a wrong checksum": [archive, "0".repeat(128), /does not match its SHA-512 checksum/],
    "a checksum that is none": [archive, "deadbeef", /\.sha512 is not a SHA-512 checksum/],
    "a cut download": [cut, sha512(archive), /was cut off after \d+ of \d+ bytes/],
    "a download over the limit": [
      (_, response) => response.writeHead(200, { "content-length": 2 ** 40 }).write("x"),
      sha512(archive),
      /is over the limit/,
    ],
    "a path that leaves its folder": [
      tarOf([...entriesOf(), { path: "top/../../../../../escaped" }]),
      undefined,
      /is refused, because the path "top\/.*escaped" points outside it/,
    ],
    "another version": [tarOf(entriesOf(ELASTICSEARCH_8)), undefined, /because it holds Elasticsearch 8\.17\.0/],
    "an archive without a server": [tarOf([{ path: "a" }]), undefined, /because it holds no server/],
  };
  for (const [what, [file, checksum, message]] of Object.entries(refused)) {
    it(`refuses ${what}, keeps none of it, and does not fall back`, async () => {
      await mirror(standInSite({ [pathOf()]: file, [`${pathOf()}.sha512`]: checksum }));
      await assert.rejects(get(), { name: "ClusterError", message });
      assert.deepEqual(cached(), []);
    });
  }

  const closed = async () => {
    const site = await standInSite({});
    await site.close();
    return site;
  };
  const outOfReach = {
    "is turned off": [() => ({ url: "none", close: () => {} }), /DOCS_TEST_MIRROR is none/],
    "refuses the connection": [closed, /cannot be reached \(.*ECONNREFUSED/],
    "never answers": [() => listen(() => {}), /did not answer within 5 seconds/],
    "has no such build": [() => standInSite({}), /answers 404 for \/downloads\/elasticsearch\//],
    "is down": [() => listen((_, response) => response.writeHead(503).end()), /answers 503/],
    "is hidden by a firewall's page": [
      () => listen((_, response) => response.end("<html>")),
      /answers with a web page/,
    ],
  };
  for (const [what, [site, reason]] of Object.entries(outOfReach)) {
    it(`falls back to Maven if the site ${what}, and says what that server lacks`, async () => {
      await mirror(site());
      const { distribution, jdk } = await get(ELASTICSEARCH_7, { distribution: "full" });
      assert.deepEqual([distribution, jdk.home], ["maven", javaHome]);
      assert.match(said[0], reason);
      assert.match(
        said[0],
        /^Elasticsearch 7\.6\.2 comes from Maven, because .* lacks X-Pack and the modules .*lang-painless/,
      );
    });
  }

  it("gives all the jobs of a run the same server, even if the site comes back", async () => {
    const offered = {};
    const site = await mirror(standInSite(offered));
    await Promise.all([get(), get()]);
    offered[pathOf()] = archive;
    assert.deepEqual([(await get()).distribution, site.asked.length], ["maven", 1]);
  });

  it("refuses a mirror that is no address", async () => {
    process.env.DOCS_TEST_MIRROR = "None!";
    await assert.rejects(get(), /DOCS_TEST_MIRROR must be none, or an address/);
  });

  it("stops a download when it is aborted", async () => {
    const controller = new AbortController();
    const interrupt = (_, response) => response.write("x", () => controller.abort(new Error("interrupted")));
    await mirror(standInSite({ [pathOf()]: interrupt, [`${pathOf()}.sha512`]: sha512(archive) }));
    const request = { observer, signal: controller.signal, config: local(ELASTICSEARCH_7) };
    await assert.rejects(install(ELASTICSEARCH_7, request), /interrupted/);
    assert.deepEqual(cached(), []);
  });

  describe("and a plugin by its name", () => {
    const zip = zipSync({ "plugin-descriptor.properties": descriptor("7.6.2") });
    const place = pluginArchive(ELASTICSEARCH_7, "greeting").path;
    const load = (modules = []) =>
      loadPlugins([{ kind: "official", name: "greeting" }], { ...ELASTICSEARCH_7, modules, plugins: [] }, waiting);

    it("downloads it once", async () => {
      await mirror(standInSite({ [place]: zip }));
      assert.deepEqual([...(await load()).files.keys()], ["greeting/plugin-descriptor.properties"]);
      process.env.DOCS_TEST_MIRROR = "none";
      assert.deepEqual((await load()).names, ["greeting"]);
    });

    it("leaves out one that the server has", async () => assert.deepEqual((await load(["greeting"])).names, []));

    it("refuses a wrong checksum, and names a plugin that the site does not have", async () => {
      await mirror(standInSite({ [place]: zip, [`${place}.sha512`]: "0".repeat(128) }));
      await assert.rejects(load(), /does not match its SHA-512/);
      await mirror(standInSite({}));
      await assert.rejects(
        load(),
        /plugin greeting for Elasticsearch 7\.6\.2 could not be downloaded.*\n.*answers 404/,
      );
    });
  });
});

describe("the progress of a download", () => {
  it("is a bar in a terminal, and a line for each quarter elsewhere", () => {
    assert.equal(
      progressStatus({ message: "Downloading", percent: 50 }),
      `${"█".repeat(12)}${"░".repeat(12)} 50% Downloading`,
    );
    assert.deepEqual(
      [...Array(101).keys()].flatMap((percent) => progressLines({ message: "A", percent })),
      ["A", "A: 25%", "A: 50%", "A: 75%", "A: 100%"],
    );
  });
});
