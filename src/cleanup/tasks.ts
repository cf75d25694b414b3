import { setTimeout as sleep } from "node:timers/promises";
import { isIndexWrite, runsInBackground } from "../api/effect.js";
import { ClusterError } from "../errors.js";
import { itemsAt, textAt } from "../json/access.js";
import type { AdminClient } from "./admin-client.js";
import { namesIndex } from "./journal.js";
import type { Cleanup, Kind } from "./kind.js";

interface Task {
  readonly id: string;
  readonly action: string;
  readonly description: string;
  readonly cancellable: boolean;
  readonly ageMs: number;
}

const TIMEOUT_MS = 15_000;

/** How long a request that was given up may take to show as a task. */
const ARRIVAL_MS = 250;

/** The server's own recurring work, and tasks that end with the job or index that they serve. */
const BACKGROUND = /^indices:(monitor\/|admin\/seq_no\/|data\/read\/xpack\/ccr\/)|\[c\]$/;

export const tasks: Kind = {
  name: "running tasks",
  touchedBy: (route) => runsInBackground(route) && isIndexWrite(route),
  async restore(cleanup) {
    const { api, journal } = cleanup;
    const lastLost = Math.max(...journal.filter(({ response }) => !response).map(({ sentAt }) => sentAt));
    const early = lastLost + ARRIVAL_MS - performance.now();
    if (early > 0) await sleep(early);

    let running = (await listTasks(api)).filter((task) => isTests(cleanup, task) || isLostWrite(cleanup, task));
    for (const task of running.filter((each) => each.cancellable && isTests(cleanup, each))) {
      await api.call("POST", `/_tasks/${encodeURIComponent(task.id)}/_cancel`, { tolerate: [400, 404] });
    }
    // A task stores its result, and so may create `.tasks`, before it leaves the list.
    const deadline = performance.now() + TIMEOUT_MS;
    while (running[0] !== undefined) {
      if (performance.now() > deadline) throw new ClusterError(`${running[0].action} does not end`);
      await sleep(15);
      const ids = new Set((await listTasks(api)).map(({ id }) => id));
      running = running.filter(({ id }) => ids.has(id));
    }
  },
};

export const pendingClusterTasks: Kind = {
  name: "pending cluster tasks",
  // With a short `timeout`, the server answers before it has done the work.
  touchedBy: (route) => route.query.has("timeout") && isIndexWrite(route),
  restore: ({ api, shared }) => awaitClusterTasks(api, shared),
};

/** Waits behind every change of the cluster state that is queued. On a shared cluster the queue may never empty. */
export async function awaitClusterTasks(api: AdminClient, shared: boolean): Promise<void> {
  const target = "/_cluster/health?wait_for_events=languid&filter_path=status";
  await api.call("GET", target, { tolerate: shared ? [408, 429, 503] : [] });
}

function isTests(cleanup: Cleanup, task: Task): boolean {
  if (!cleanup.shared) return !BACKGROUND.test(task.action);
  if (
    cleanup.journal.some(({ route, response }) => runsInBackground(route) && response?.text.includes(`"${task.id}"`))
  ) {
    return true;
  }
  // Its id never arrived, but its description names the indices that it works on.
  const names = task.description.match(/(?<=\[|, )[^[\], ]+/g) ?? [];
  return (
    /\/(reindex|byquery)$/.test(task.action) &&
    followsLostRequest(cleanup, task) &&
    names.some((name) => namesIndex(cleanup.journal, name) && !cleanup.baselineOf("indices").has(name))
  );
}

/** It cannot be told from someone else's, so it is waited for and never cancelled. */
function isLostWrite(cleanup: Cleanup, task: Task): boolean {
  return (
    /^indices:(data\/write\/(bulk|index|update)|admin\/create)$/.test(task.action) && followsLostRequest(cleanup, task)
  );
}

function followsLostRequest({ journal }: Cleanup, task: Task): boolean {
  return journal.some(({ response, sentAt }) => response === undefined && task.ageMs <= performance.now() - sentAt);
}

async function listTasks(api: AdminClient): Promise<Task[]> {
  const reply = await api.call("GET", "/_tasks?group_by=none&detailed=true&actions=indices:*");
  return itemsAt(reply, "tasks").map((task) => ({
    id: `${textAt(task, "node")}:${textAt(task, "id")}`,
    action: textAt(task, "action") ?? "",
    description: textAt(task, "description") ?? "",
    cancellable: textAt(task, "cancellable") === "true" && textAt(task, "parent_task_id") === undefined,
    ageMs: Number(textAt(task, "running_time_in_nanos")) / 1e6,
  }));
}
