// A run that makes a mess of the warm cluster and is killed.

import { clusterSource } from "../../../src/cluster/source.js";
import { NEVER, ok, QUIET } from "../../support/cluster-fixture.js";
import { repository } from "../cleanup/things.js";

const source = await clusterSource(JSON.parse(process.argv[2] ?? ""), {
  timeoutMs: 30_000,
  erase: false,
  observer: QUIET,
});
const cluster = await source.acquire(NEVER);
await ok(cluster, "PUT /books");
await ok(cluster, "PUT /_ingest/pipeline/tidy", { processors: [] });
await ok(cluster, "PUT /_snapshot/backups", repository("here"));
await ok(cluster, "PUT /_snapshot/backups/first?wait_for_completion=true");
await ok(cluster, "DELETE /_snapshot/backups");
await ok(cluster, "PUT /_cluster/settings", { persistent: { "cluster.blocks.read_only": true } });
process.stdout.write(cluster.info.address, () => process.kill(process.pid, "SIGKILL"));
