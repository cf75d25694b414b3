import { setTimeout as sleep } from "node:timers/promises";
import { ClusterError, messageOf } from "../errors.js";
import { ApiError, NoAnswerError } from "./admin-client.js";
import type { Cleanup, Kind } from "./kind.js";
import { FIRST_KINDS } from "./kinds.js";

const ROUNDS = 4;

/**
 * No order suits every case: a template goes before its components, but comes back after them.
 * So a row that the server refuses is tried again when the others are done.
 */
export async function restore(kinds: readonly Kind[], cleanup: Cleanup): Promise<void> {
  let left = kinds;
  let unchanged: ReadonlySet<Kind> | undefined;
  for (let round = 1; left.length > 0; round++) {
    const failures = new Map<Kind, unknown>();
    for (const kind of left) {
      if (!FIRST_KINDS.includes(kind)) unchanged ??= await unchangedAmong(left.slice(left.indexOf(kind)), cleanup);
      if (unchanged?.has(kind)) continue;
      await kind.restore(cleanup).catch((error: unknown) => failures.set(kind, error));
      if (failures.get(kind) instanceof NoAnswerError) throw incomplete(failures);
    }
    const refusals = [...failures.values()].some((error) => error instanceof ApiError);
    if (failures.size > 0 && (round === ROUNDS || !refusals)) throw incomplete(failures);
    if (failures.size > 0 && round > 1) await sleep(250 * round);
    left = [...failures.keys()];
  }
}

/** With fewer rows, it is cheaper that each looks in its turn. */
const FEWEST_FOR_ONE_LOOK = 4;

/** Most rows find nothing after an unknown request, and with X-Pack there are dozens. They all look at once. */
async function unchangedAmong(kinds: readonly Kind[], cleanup: Cleanup): Promise<ReadonlySet<Kind>> {
  const able = kinds.filter(({ isUnchanged }) => isUnchanged);
  if (able.length < FEWEST_FOR_ONE_LOOK) return new Set();
  const looks = await Promise.allSettled(able.map(({ isUnchanged }) => isUnchanged?.(cleanup)));
  const silent = looks.find((look) => look.status === "rejected" && look.reason instanceof NoAnswerError);
  if (silent?.status === "rejected") throw new ClusterError(`Could not clean up: ${messageOf(silent.reason)}.`);
  // A row whose look was refused runs as usual, and tells its own reason.
  return new Set(able.filter((_, index) => looks[index]?.status === "fulfilled" && looks[index].value));
}

function incomplete(failures: ReadonlyMap<Kind, unknown>): ClusterError {
  const reasons = [...failures].map(([kind, error]) => `${kind.name} (${messageOf(error)})`);
  return new ClusterError(`Could not clean up ${reasons.join(", ")}.`);
}
