import { isRead } from "../api/effect.js";
import { covers } from "../api/route.js";
import { entriesAt, itemsAt, parseIfJson, textAt, without } from "../json/access.js";
import { member, type Value } from "../json/value.js";
import type { AdminClient } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";
import { definitions } from "./definitions.js";
import { type Entry, mayHaveRun } from "./journal.js";
import type { Cleanup, Kind } from "./kind.js";
import { requestMade } from "./ownership.js";

export const repositories: Kind = definitions({
  name: "snapshot repositories",
  path: "_snapshot",
  selfContained: true,
  pick: (reply) => entriesAt(reply).map(([name, repository]) => [name, without(repository, ["uuid"])]),
  putBack: (api, target, body) => api.call("PUT", `${target}?verify=false`, { body }),
});

/**
 * A test may register a location that holds someone's snapshots, so no list made at the start would do.
 * The baseline is the server's clock instead: an older snapshot is never deleted.
 */
export const snapshots: Kind = {
  name: "snapshots",
  touchedBy: (route) => /^_snapshot\/[^/]+\/([^/]+)$/.test(route.api) && !isRead(route),
  async read(api) {
    const [node] = entriesAt(await api.call("GET", "/_nodes/_master/usage?filter_path=nodes.*.timestamp"), "nodes");
    return new Map([["since", member(node?.[1], "timestamp") ?? null]]);
  },
  async restore(cleanup) {
    const byPolicy = cleanup.journal.some(({ route }) => /^_(slm|plugins\/_sm)\//.test(route.api));
    const anywhere = byPolicy || (!cleanup.shared && cleanup.journal.some(({ unknown }) => unknown));
    const written = new Set(cleanup.journal.filter(takesSnapshot).map(({ route }) => route.segments[1] ?? ""));
    if (!anywhere && written.size === 0) return;
    const current = new Map(entriesAt(await cleanup.api.call("GET", "/_snapshot")));
    const registered = cleanup.journal.filter(registers).map(({ route }) => route.segments[1] ?? "");
    const names = anywhere ? new Set([...written, ...current.keys(), ...registered]) : written;
    await attemptEach(names, async (name) => {
      // A repository that nothing is known to have written to may be one that never worked.
      const tolerate = written.has(name) ? [404] : [404, 500];
      if (isWritable(current.get(name))) await purge(cleanup, name, name, tolerate);
      await attemptEach(formerLocations(cleanup, name, current.get(name)), (body) =>
        purgeAt(cleanup, name, body, tolerate),
      );
    });
  },
};

const POLICY_PATHS = ["_slm/policy", "_plugins/_sm/policies"];

/** The server stamps snapshots with a clock that it reads five times a second. */
const CLOCK_SLACK_MS = 1000;

/** Whether a test took this snapshot, given as the server lists it. */
export function isTestSnapshot(cleanup: Cleanup, repository: string, snapshot: Value): boolean {
  const since = Number(textAt(cleanup.baselineOf(snapshots.name), "since"));
  if (!(Number(textAt(snapshot, "start_time_in_millis")) >= since - CLOCK_SLACK_MS)) return false;
  if (!cleanup.shared) return true;
  const policy = textAt(snapshot, "metadata", "policy") ?? textAt(snapshot, "metadata", "sm_policy");
  if (policy !== undefined && POLICY_PATHS.some((path) => requestMade(cleanup.journal, path, policy))) return true;
  return cleanup.journal.filter(takesSnapshot).some(({ route: { segments } }) => {
    const asked = segments.at(-1) ?? "";
    return segments[1] === repository && !asked.includes("*") && covers(asked, textAt(snapshot, "snapshot") ?? "");
  });
}

export async function listSnapshots(
  api: AdminClient,
  repository: string,
  tolerate: readonly number[],
): Promise<readonly Value[]> {
  const target = `/_snapshot/${encodeURIComponent(repository)}/_all?ignore_unavailable=true`;
  return itemsAt(await api.call("GET", target, { tolerate }), "snapshots");
}

async function purge(cleanup: Cleanup, name: string, registeredAs: string, tolerate: readonly number[]): Promise<void> {
  const made = (await listSnapshots(cleanup.api, registeredAs, tolerate)).filter((each) =>
    isTestSnapshot(cleanup, name, each),
  );
  await attemptEach(made, (snapshot) => {
    const path = [registeredAs, textAt(snapshot, "snapshot") ?? ""].map(encodeURIComponent).join("/");
    return cleanup.api.call("DELETE", `/_snapshot/${path}`, { tolerate: [404] });
  });
}

/** Unregistering a repository leaves its snapshots on disk, where the next test with that location would find them. */
async function purgeAt(cleanup: Cleanup, name: string, body: Value, tolerate: readonly number[]): Promise<void> {
  const scratch = "docs-test-clean-up";
  await cleanup.api.call("PUT", `/_snapshot/${scratch}?verify=false`, { body, tolerate });
  try {
    await purge(cleanup, name, scratch, tolerate);
  } finally {
    await cleanup.api.call("DELETE", `/_snapshot/${scratch}`, { tolerate: [404] });
  }
}

/** How the repository was registered before it was replaced or removed. */
function formerLocations(cleanup: Cleanup, name: string, current: Value | undefined): Value[] {
  const requested = cleanup.journal
    .filter((entry) => registers(entry) && entry.route.segments[1] === name)
    .map(({ request }) => parseIfJson(request.body ?? ""));
  const byPlace = new Map(
    [cleanup.baselineOf(repositories.name).get(name), ...requested]
      .filter(isWritable)
      .map((each) => [placeOf(each), each]),
  );
  if (isWritable(current)) byPlace.delete(placeOf(current));
  return [...byPlace.values()];
}

function placeOf(repository: Value): string {
  const settings = ["location", "client", "bucket", "container", "base_path", "uri", "path"];
  return JSON.stringify(settings.map((key) => textAt(repository, "settings", key)));
}

function isWritable(repository: Value | undefined): repository is Value {
  const type = textAt(repository, "type");
  return type !== undefined && type !== "url" && textAt(repository, "settings", "readonly") !== "true";
}

function registers(entry: Entry): boolean {
  return isAccepted(entry) && /^_snapshot\/[^/]+$/.test(entry.route.api) && entry.response?.status !== 500;
}

function takesSnapshot(entry: Entry): boolean {
  return isAccepted(entry) && /^_snapshot\/[^/]+\/[^_/][^/]*(\/_clone\/[^_/][^/]*)?$/.test(entry.route.api);
}

function isAccepted(entry: Entry): boolean {
  return (entry.route.method === "PUT" || entry.route.method === "POST") && mayHaveRun(entry);
}
