import { setTimeout as sleep } from "node:timers/promises";
import { connectToEngine, statusOf } from "./engine.js";

const PATIENCE_MS = 30_000;

/** Removes the containers, with their volumes, and the networks that carry a label. */
export async function removeLabelled(label: string): Promise<void> {
  const docker = (await connectToEngine()).container.dockerode;
  const filters = { label: [label] };
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const containers = await docker.listContainers({ all: true, filters });
    if (containers.length === 0) break;
    if (performance.now() > deadline) throw new Error(`Docker did not remove the containers labelled ${label}`);
    const removals = containers.map(({ Id }) => docker.getContainer(Id).remove({ force: true, v: true }));
    // The engine refuses while it is removing a stopped container by itself.
    if ((await Promise.allSettled(removals)).some(({ status }) => status === "rejected")) await sleep(50);
  }
  for (const { Id } of await docker.listNetworks({ filters })) {
    const network = docker.getNetwork(Id);
    try {
      // docs-test's own container is still on it.
      for (const Container of Object.keys((await network.inspect()).Containers ?? {})) {
        await network.disconnect({ Container, Force: true });
      }
      await network.remove();
    } catch (error) {
      if (statusOf(error) !== 404) throw error;
    }
  }
}
