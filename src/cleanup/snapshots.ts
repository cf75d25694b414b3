import { isRead } from "../api/reads.js";
import { covers } from "../api/route.js";
import { type Api, at, entriesAt, itemsAt, parseExactly, textAt } from "./admin-client.js";
import { attemptEach } from "./attempt-each.js";
import { definitions, without } from "./definitions.js";
import { type Entry, mayHaveRun, namesInPath } from "./journal.js";
import type { Kind, Sweep } from "./kind.js";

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
    return new Map([["since", at(node?.[1], "timestamp")]]);
  },
  async restore(sweep) {
    const byPolicy = sweep.journal.some(({ route }) => /^_(slm|plugins\/_sm)\//.test(route.api));
    const anywhere = byPolicy || (!sweep.shared && sweep.journal.some(({ unknown }) => unknown));
    const written = new Set(sweep.journal.filter(takesSnapshot).map(({ route }) => route.segments[1] ?? ""));
    if (!anywhere && written.size === 0) return;
    const current = new Map(entriesAt(await sweep.api.call("GET", "/_snapshot")));
    const registered = sweep.journal.filter(registers).map(({ route }) => route.segments[1] ?? "");
    const names = anywhere ? new Set([...written, ...current.keys(), ...registered]) : written;
    await attemptEach(names, async (name) => {
      // A repository that nothing is known to have written to may be one that never worked.
      const tolerate = written.has(name) ? [404] : [404, 500];
      if (isWritable(current.get(name))) await purge(sweep, name, name, tolerate);
      await attemptEach(formerLocations(sweep, name, current.get(name)), (body) =>
        purgeAt(sweep, name, body, tolerate),
      );
    });
  },
};

/** The server stamps snapshots with a clock that it reads five times a second. */
const CLOCK_SLACK_MS = 1000;

/** Whether a test took this snapshot, given as the server lists it. */
export function isTestSnapshot(sweep: Sweep, repository: string, snapshot: unknown): boolean {
  const since = Number(String(sweep.kept(snapshots.name).get("since")));
  if (!(Number(textAt(snapshot, "start_time_in_millis")) >= since - CLOCK_SLACK_MS)) return false;
  if (!sweep.shared) return true;
  const policy = textAt(snapshot, "metadata", "policy") ?? textAt(snapshot, "metadata", "sm_policy");
  if (policy !== undefined && namesInPath(sweep.journal, policy)) return true;
  return sweep.journal.filter(takesSnapshot).some(({ route: { segments } }) => {
    const asked = segments.at(-1) ?? "";
    return segments[1] === repository && !asked.includes("*") && covers(asked, textAt(snapshot, "snapshot") ?? "");
  });
}

export async function listSnapshots(
  api: Api,
  repository: string,
  tolerate: readonly number[],
): Promise<readonly unknown[]> {
  const target = `/_snapshot/${encodeURIComponent(repository)}/_all?ignore_unavailable=true`;
  return itemsAt(await api.call("GET", target, { tolerate }), "snapshots");
}

async function purge(sweep: Sweep, name: string, registeredAs: string, tolerate: readonly number[]): Promise<void> {
  const made = (await listSnapshots(sweep.api, registeredAs, tolerate)).filter((each) =>
    isTestSnapshot(sweep, name, each),
  );
  await attemptEach(made, (snapshot) => {
    const path = [registeredAs, textAt(snapshot, "snapshot") ?? ""].map(encodeURIComponent).join("/");
    return sweep.api.call("DELETE", `/_snapshot/${path}`, { tolerate: [404] });
  });
}

/** Unregistering a repository leaves its snapshots on disk, where the next test with that location would find them. */
async function purgeAt(sweep: Sweep, name: string, body: unknown, tolerate: readonly number[]): Promise<void> {
  const scratch = "docs-test-clean-up";
  await sweep.api.call("PUT", `/_snapshot/${scratch}?verify=false`, { body, tolerate });
  try {
    await purge(sweep, name, scratch, tolerate);
  } finally {
    await sweep.api.call("DELETE", `/_snapshot/${scratch}`, { tolerate: [404] });
  }
}

/** How the repository was registered before it was replaced or removed. */
function formerLocations(sweep: Sweep, name: string, current: unknown): unknown[] {
  const requested = sweep.journal
    .filter((entry) => registers(entry) && entry.route.segments[1] === name)
    .map(({ request }) => parseExactly(request.body ?? ""));
  const byPlace = new Map(
    [sweep.kept(repositories.name).get(name), ...requested].filter(isWritable).map((each) => [placeOf(each), each]),
  );
  if (isWritable(current)) byPlace.delete(placeOf(current));
  return [...byPlace.values()];
}

function placeOf(repository: unknown): string {
  const settings = ["location", "client", "bucket", "container", "base_path", "uri", "path"];
  return JSON.stringify(settings.map((key) => textAt(repository, "settings", key)));
}

function isWritable(repository: unknown): boolean {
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
