import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { fetchArtifacts } from "../../../src/server/download/maven.js";
import { Watchdog } from "../../../src/server/process/watchdog.js";
import { NEVER, QUIET } from "../../support/cluster-fixture.js";
import { ELASTICSEARCH_7, needsJavaAndMaven, scratch, skip } from "../../support/server-fixture.js";

describe("the real Maven, with a repository in a folder", () => {
  const files = scratch();
  const downloaded = path.join(os.homedir(), ".m2", "repository");

  before(function () {
    needsJavaAndMaven(this, ELASTICSEARCH_7);
    if (!fs.existsSync(path.join(downloaded, "org/apache/maven/plugins/maven-dependency-plugin/3.6.1")))
      skip(this, "Maven's dependency plugin is not in ~/.m2");
  });

  async function fetchFrom(contents, checksumPolicy = "warn") {
    const url = pathToFileURL(files.folder(contents));
    const settings = `<settings>
      <mirrors><mirror><id>plugins</id><mirrorOf>central</mirrorOf><url>${pathToFileURL(downloaded)}</url></mirror></mirrors>
      <profiles><profile><id>own</id><repositories><repository>
        <id>own</id><url>${url}</url><releases><checksumPolicy>${checksumPolicy}</checksumPolicy></releases>
      </repository></repositories></profile></profiles>
      <activeProfiles><activeProfile>own</activeProfile></activeProfiles>
    </settings>`;
    process.env.MAVEN_OPTS = `-Duser.home=${files.folder({ ".m2/settings.xml": settings })}`;
    const watchdog = new Watchdog();
    const artifact = { group: "birds", name: "coot", version: "1", type: "zip" };
    const [[file]] = await fetchArtifacts([artifact], { watchdog, signal: NEVER, observer: QUIET }).finally(() =>
      watchdog.removeAll(),
    );
    return fs.readFileSync(file, "utf8");
  }

  const zip = { "birds/coot/1/coot-1.zip": "a coot" };

  it("takes a file that has no checksum, unless the user's settings forbid it", async () => {
    assert.equal(await fetchFrom(zip), "a coot");
    await assert.rejects(fetchFrom(zip, "fail"), /Maven could not download birds:coot:1.*no checksums available/s);
  });

  it("refuses a file whose checksum is wrong", async () => {
    const wrong = { ...zip, "birds/coot/1/coot-1.zip.sha1": "0".repeat(40) };
    await assert.rejects(fetchFrom(wrong), /coot-1\.zip does not match its checksum/);
  });
});
