import fs from "node:fs";
import path from "node:path";
import { parse, stringify } from "yaml";
import { runCase } from "../support/case-steps.js";
import { docsTest, repository, scratch } from "../support/scratch.js";

const CASES = path.join(repository, "test/cases");
const DEFAULT_SERVER = "elasticsearch:7.6.2";
const CORE_SERVERS = [DEFAULT_SERVER, "elasticsearch:8.17.0", "opensearch:2.19.6"];

/** Each case once for each of its servers. Those in `core/` run on all of CORE_SERVERS. */
function caseRuns() {
  const files = fs.readdirSync(CASES, { recursive: true }).filter((file) => path.basename(file) === "case.yml");
  return files.sort().flatMap((file) => {
    const source = path.join(CASES, path.dirname(file));
    const name = path.dirname(file).replaceAll(path.sep, "/");
    const definition = parse(fs.readFileSync(path.join(CASES, file), "utf8"));
    const own = path.join(source, "docs-test.yml");
    const config = (fs.existsSync(own) && parse(fs.readFileSync(own, "utf8"))) || {};
    const servers = definition.servers ?? (name.startsWith("core/") ? CORE_SERVERS : [undefined]);
    return servers.map((server) => {
      const cluster = { server: DEFAULT_SERVER, provider: "local", ...config.cluster, ...(server && { server }) };
      return { name, source, definition, config: config.service ? config : { ...config, cluster } };
    });
  });
}

/** Cases that ask for the same server share a warm one, as a writer's runs would. */
function sharedServerOf({ definition, config: { cluster } }) {
  return cluster && !definition.cold && !cluster.configDir ? JSON.stringify(cluster) : "";
}

const runs = caseRuns();
for (const server of new Set(runs.map(sharedServerOf))) {
  const group = runs.filter((run) => sharedServerOf(run) === server);
  describe(`cases on ${server ? group[0].config.cluster.server : "servers of their own"}:`, () => {
    if (server && group.length > 1) {
      const cwd = scratch({ "docs-test.yml": `cluster: ${server}` });
      before(() => docsTest(["cluster", "start"], { cwd }));
      after(() => docsTest(["cluster", "stop"], { cwd }));
    }
    for (const { name, source, definition, config } of group) {
      it(`${name}: ${definition.about}`, () => {
        const cwd = scratch();
        fs.cpSync(source, cwd, { recursive: true, filter: (file) => path.basename(file) !== "case.yml" });
        fs.writeFileSync(path.join(cwd, "docs-test.yml"), stringify(config));
        return runCase(definition.steps, { cwd, source });
      });
    }
  });
}
