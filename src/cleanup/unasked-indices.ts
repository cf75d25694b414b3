import { isEssentialIndex, isServerIndex, isUnaskedIndex } from "../api/server-state.js";
import { hasFeaturesOf } from "../api/version.js";
import { indices, removeIndices } from "./indices.js";
import { namesIndex } from "./journal.js";
import type { Cleanup } from "./kind.js";
import { mayHaveMadeUnnamedIndex } from "./ownership.js";
import { readIndices, type Store } from "./storage.js";

/**
 * Takes the indices that a server of our own has made by itself out of a test's sight, just before the test looks.
 * One that the server may need is hidden, and the others are deleted.
 */
export async function clearUnaskedIndices(cleanup: Cleanup): Promise<void> {
  const { api, journal, identity } = cleanup;
  const visible = (await readIndices(api)).filter(({ name, hidden }) => !hidden && !namesIndex(journal, name));
  const isNeeded = ({ name }: Store): boolean =>
    !isUnaskedIndex(name) && (isEssentialIndex(name) || cleanup.baselineOf(indices.name).has(name));
  const mayBeTests = mayHaveMadeUnnamedIndex(journal);
  await removeIndices(
    cleanup,
    visible.filter((index) => !isNeeded(index) && (isUnaskedIndex(index.name) || !mayBeTests)),
  );
  // Elasticsearch lets nobody change the settings of a system index.
  const canHide = ({ system }: Store): boolean =>
    hasFeaturesOf(identity.info, "7.7") && !(system && identity.info.product === "elasticsearch");
  for (const { name } of visible.filter(isNeeded).filter(canHide)) {
    // Any other index that was there at the start comes from the user's own `path.data`.
    if (!name.startsWith(".") && !isServerIndex(name)) continue;
    const body = { "index.hidden": true };
    await api.call("PUT", `/${encodeURIComponent(name)}/_settings`, { body, tolerate: [400, 403, 404] });
  }
}
