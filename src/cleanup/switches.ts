import { setTimeout as sleep } from "node:timers/promises";
import type { Identity } from "../api/identity.js";
import { currentPath } from "../api/route.js";
import { isElasticsearchFrom } from "../api/version.js";
import { ClusterError } from "../errors.js";
import { itemsAt, textAt } from "../json/access.js";
import type { AdminClient } from "./admin-client.js";
import type { Kind } from "./kind.js";
import { hasXPack } from "./x-pack-kinds.js";

/** A feature that requests turn on and off. */
interface Switch {
  readonly name: string;
  readonly existsOn: (identity: Identity) => boolean;
  /** The paths of those requests. */
  readonly undoes: RegExp;
  readonly isOn: (api: AdminClient) => Promise<boolean>;
  readonly turn: (api: AdminClient, on: boolean) => Promise<unknown>;
}

function switchKind({ name, existsOn, undoes, isOn, turn }: Switch): Kind {
  return {
    name,
    existsOn,
    undoes,
    optional: true,
    read: async (api) => new Map([["on", await isOn(api)]]),
    async restore({ api, baselineOf, journal, shared }) {
      if (shared && !journal.some(({ route }) => undoes.test(currentPath(route)))) return;
      const wanted = baselineOf(name).get("on") === true;
      if ((await isOn(api)) !== wanted) await turn(api, wanted);
    },
  };
}

function operationMode(service: string, path: string): Kind {
  return switchKind({
    name: `starts and stops of ${service}`,
    existsOn: ({ info }) => info.xpack,
    undoes: new RegExp(`^${path}/(start|stop)$`),
    isOn: async (api) => textAt(await api.call("GET", `/${path}/status`), "operation_mode") === "RUNNING",
    turn: (api, on) => api.call("POST", `/${path}/${on ? "start" : "stop"}`),
  });
}

function upgradeMode(feature: string, path: string, row: Pick<Switch, "existsOn" | "isOn">): Kind {
  return switchKind({
    ...row,
    name: `the upgrade mode of ${feature}`,
    undoes: new RegExp(`^${path}/set_upgrade_mode$`),
    turn: (api, on) => api.call("POST", `/${path}/set_upgrade_mode?enabled=${on}`),
  });
}

const WATCHER_START_MS = 15_000;

async function turnWatcher(api: AdminClient, on: boolean): Promise<void> {
  await api.call("POST", `/_watcher/${on ? "_start" : "_stop"}`);
  const deadline = performance.now() + WATCHER_START_MS;
  const isStarted = async (): Promise<boolean> =>
    itemsAt(await api.call("GET", "/_watcher/stats"), "stats").every(
      (node) => textAt(node, "watcher_state") === "started",
    );
  while (on && !(await isStarted())) {
    if (performance.now() > deadline) throw new ClusterError("Watcher does not start");
    await sleep(50);
  }
}

/** No job can be deleted in upgrade mode, so these go before the jobs. */
export const UPGRADE_MODES: readonly Kind[] = [
  upgradeMode("machine learning", "_ml", {
    existsOn: hasXPack("ml"),
    isOn: async (api) => textAt(await api.call("GET", "/_ml/info?filter_path=upgrade_mode"), "upgrade_mode") === "true",
  }),
  upgradeMode("transforms", "_transform", {
    existsOn: ({ info }) => info.xpack && isElasticsearchFrom(info, "8.18"),
    async isOn(api) {
      const state = await api.call("GET", "/_cluster/state/metadata?filter_path=metadata.transform");
      return textAt(state, "metadata", "transform", "upgrade_mode") === "true";
    },
  }),
];

export const STARTS_AND_STOPS: readonly Kind[] = [
  operationMode("index lifecycle management", "_ilm"),
  operationMode("snapshot lifecycle management", "_slm"),
  switchKind({
    name: "starts and stops of Watcher",
    existsOn: hasXPack("watcher"),
    undoes: /^_watcher\/_(start|stop)$/,
    isOn: async (api) => textAt(await api.call("GET", "/_watcher/stats"), "manually_stopped") !== "true",
    turn: turnWatcher,
  }),
];
