import assert from "node:assert/strict";
import { waitForCluster } from "../../../src/server/node/readiness.js";
import { startFailure } from "../../../src/server/node/start-failure.js";
import { ELASTICSEARCH_7, waiting } from "../../support/server-fixture.js";
import { listen } from "../../support/stand-in-site.js";

const HARMLESS = `[10:00:00,000][INFO ][Node] JVM arguments [-XX:+ExitOnOutOfMemoryError, -Xmx512m]
[10:00:00,001][WARN ][BootstrapChecks] max virtual memory areas vm.max_map_count [65530] is too low
{"log.level": "WARN", "message": "unknown setting [a]"}
[1] [10:00:00,002][WARN ][Natives] unable to load JNA
java.lang.UnsatisfiedLinkError: failed to map segment from shared object
\tat com.sun.jna.Native.load(Native.java:1)
`;

const adviceFor = (log) =>
  startFailure(ELASTICSEARCH_7, "it exited with code 1", HARMLESS + log).message.split("\n")[0];

describe("the advice after a failed start", () => {
  it("takes no flag and no warning for the cause", () => {
    assert.equal(adviceFor(""), "Elasticsearch 7.6.2 did not start: it exited with code 1.");
  });

  const causes = {
    "Terminating due to java.lang.OutOfMemoryError: Java heap space": /ran out of memory/,
    "ERROR: [1] bootstrap checks failed\n[1]: vm.max_map_count [65530] is too low": /sysctl -w vm\.max_map_count/,
    "[10:00:01,000][WARN ][Handler] uncaught exception in thread [main]\na.StartupException: unknown setting [b]":
      /rejects a setting.*unknown setting \[b\]/,
    "[10:00:01,000][ERROR][Boot] failed\na.BException: outer\nCaused by: a.CException: inner":
      /exited with code 1\. Its log gives this cause: a\.CException: inner$/,
    "[10:00:01,000][ERROR][Boot] jar hell!\nclass: a.B\njar1: /h/lib/a.jar\njar2: /h/plugins/mine/a.jar":
      /one is mine\/a\.jar/,
    "Invalid maximum heap size: -Xmx2gb": /Java rejects a flag.*-Xmx2gb/,
  };
  for (const [log, advice] of Object.entries(causes)) {
    it(`says ${advice.source}`, () => assert.match(adviceFor(log), advice));
  }

  it("says that a server which is up wants a password", async () => {
    const server = await listen((_, response) => response.writeHead(401).end());
    const starting = { signal: waiting.signal, ended: new Promise(() => {}), failure: assert.fail };
    await assert.rejects(
      waitForCluster(starting, [server.url]).finally(server.close),
      /password.*cluster\.security: true/,
    );
  });
});
