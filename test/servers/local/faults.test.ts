import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { zipSync } from "fflate";
import type { ClusterConfig } from "../../../src/config/config.js";
import { cacheFolder } from "../../../src/server/download/cache.js";
import { filesIn } from "../../../src/server/file-tree.js";
import { findJdk } from "../../../src/server/local/jdk.js";
import { descriptor } from "../../support/plugin-fixture.js";
import {
  ELASTICSEARCH_7,
  eventually,
  leftIn,
  local,
  needsJavaAndMaven,
  needsPosix,
  refused,
  scratch,
  skip,
  start,
} from "../../support/server-fixture.js";

const server = (more: Partial<ClusterConfig> = {}): ClusterConfig => local(ELASTICSEARCH_7, more);

describe("a local server that cannot be had", () => {
  const files = scratch();
  before(function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
  });
  afterEach(() => assert.deepEqual(leftIn(files.temporary), []));

  describe("because of its configuration", () => {
    it("names a port that is in use", async () => {
      const other = net.createServer().listen(0, "127.0.0.1");
      await once(other, "listening");
      const { port } = other.address() as net.AddressInfo;
      const message = new RegExp(`the port \\S*${port}\\S* is in use`);
      await refused(server({ settings: { "http.port": port } }), message).finally(() => other.close());
    });

    it("names a setting that the server rejects", () =>
      refused(server({ settings: { "cluster.nam": "a" } }), /rejects a setting.*unknown setting \[cluster\.nam\]/));

    it("refuses to meet a real network, real data or a real cluster", async () => {
      await refused(server({ settings: { "network.host": "0.0.0.0" } }), /network\.host .* loopback only/);
      await refused(server({ settings: { "discovery.seed_hosts": ["127.0.0.1:1"] } }), /seed_hosts cannot be used/);
      const configDir = files.folder({ "elasticsearch.yml": `path:\n  data: ${files.folder()}` });
      await refused(server({ configDir }), /path\.data cannot be used/);
    });

    it("says which Java it needs", async () => {
      const javaHome = files.folder({ "bin/java": "", "bin/java.exe": "", release: 'JAVA_VERSION="25.0.1"' });
      await refused(server({ javaHome }), /needs Java 8 to 17, but cluster\.javaHome .* is Java 25/);
      await refused(server({ javaHome: files.folder() }), /needs Java 8 to 17, .* has no bin\/java/);
    });

    it("says that a home holds no server", () =>
      refused(server({ origin: { kind: "home", home: files.folder() } }), /is not an unpacked Elasticsearch/));

    const plugins: Record<string, [Uint8Array, RegExp]> = {
      "is for another version": [
        zipSync({ "plugin-descriptor.properties": descriptor("7.5.0") }),
        /greeting .* built for Elasticsearch 7\.5\.0, but the server is Elasticsearch 7\.6\.2/,
      ],
      "is for the other product": [
        zipSync({ "plugin-descriptor.properties": descriptor("2.19.6", "opensearch") }),
        /built for OpenSearch 2\.19\.6/,
      ],
      "has no descriptor": [zipSync({ "a.jar": Buffer.of() }), /is not a plugin/],
      "is cut short": [zipSync({ a: Buffer.alloc(99) }).slice(0, 40), /cannot be read as a zip file/],
      "holds a path outside itself": [zipSync({ "../a": Buffer.of() }), /points outside it/],
    };
    for (const [fault, [zip, message]] of Object.entries(plugins)) {
      it(`says that a plugin ${fault}`, () =>
        refused(server({ plugins: [{ kind: "zip", path: path.join(files.folder({ zip }), "zip") }] }), message));
    }
  });

  describe("because of its download", () => {
    beforeEach(function () {
      needsPosix(this);
      process.env.DOCS_TEST_CACHE = files.folder();
    });
    const nothingCached = (): void => assert.deepEqual(filesIn(cacheFolder()), []);
    const mockMaven = (script: string): void => {
      process.env.PATH = `${files.folder({ mvn: `#!/bin/sh\n${script}` })}${path.delimiter}${process.env.PATH}`;
    };
    /** It gives the core, and fails for the modules with `error`. */
    const mavenWithCore = (zip: string, error = ""): void =>
      mockMaven(`if [ ! -d artifact-1 ]; then echo ${zip} >artifact-0/files.txt; exit; fi
        for id in artifact-*; do echo "[ERROR] Failed to execute goal on project $id: ${error} -> [Help 1]"; done; exit 1`);
    const core = (size = 0): string => {
      const zip = zipSync({ "top/lib/elasticsearch-7.6.2.jar": Buffer.alloc(size) });
      return path.join(files.folder({ "core.zip": zip }), "core.zip");
    };

    it("says that Maven is missing", async () => {
      const javaHome = findJdk(ELASTICSEARCH_7).home;
      process.env.PATH = files.folder();
      await refused(server({ javaHome }), /has to come from Maven, because .* no `mvn` on the PATH\. Install Maven/);
    });

    it("says that the repository cannot be reached", async () => {
      const mirror = "<mirror><id>closed</id><mirrorOf>*</mirrorOf><url>http://127.0.0.1:1/</url></mirror>";
      const home = files.folder({ ".m2/settings.xml": `<settings><mirrors>${mirror}</mirrors></settings>` });
      process.env.MAVEN_OPTS = `-Duser.home=${home}`;
      await refused(server(), /Maven could not download .* Check the network/);
      nothingCached();
    });

    it("does not take a module that failed to arrive for one that does not exist", async () => {
      mavenWithCore(core(), "Could not transfer artifact a:b:jar:1 from/to central: Connection reset");
      await refused(server(), /Maven could not download .*aggs-matrix-stats/);
      nothingCached();
    });

    it("says that a version does not exist", async () => {
      mockMaven('echo "[ERROR] Failed to execute goal on project artifact-0: Could not find artifact a:b:zip:1"');
      await refused(server(), /Maven has no Elasticsearch 7\.6\.2/);
    });

    it("names a download that is broken", async () => {
      const zip = core();
      mavenWithCore(zip);
      fs.writeFileSync(`${zip}.sha1`, "0".repeat(40));
      await refused(server(), /core\.zip does not match its checksum.*delete that file/);
      fs.rmSync(`${zip}.sha1`);
      fs.truncateSync(zip, 50);
      await refused(server(), /core\.zip cannot be read as a zip file.*delete that file/);
      nothingCached();
    });

    it("says that the disk is full", async function () {
      const mount = spawnSync("mount", ["-t", "tmpfs", "-o", "size=64k", "tmpfs", cacheFolder()]);
      if (mount.status !== 0) skip(this, "it may not mount a small disk");
      try {
        mavenWithCore(core(2 ** 20));
        await refused(server(), /The disk is full.*Free some space/);
        nothingCached();
      } finally {
        execFileSync("umount", [cacheFolder()]);
      }
    });

    it("stops Maven and leaves nothing when aborted", async () => {
      const pidFile = path.join(files.folder(), "pid");
      mockMaven(`echo $$ >${pidFile}.new; mv ${pidFile}.new ${pidFile}; exec sleep 600`);
      const controller = new AbortController();
      const starting = start(server(), { signal: controller.signal });
      await eventually(() => fs.accessSync(pidFile));
      controller.abort(new Error("interrupted"));
      await assert.rejects(starting, /interrupted/);
      assert.throws(() => process.kill(Number(fs.readFileSync(pidFile, "utf8")), 0), { code: "ESRCH" });
      assert.deepEqual(
        fs.readdirSync(cacheFolder(), { recursive: true }).filter((name) => /partial|lock/.test(`${name}`)),
        [],
      );
    });
  });
});
