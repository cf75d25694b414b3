import type { ServiceOrigin } from "../../config/config.js";
import { ClusterError, messageOf } from "../../errors.js";
import { arrangeAccess } from "../container/access.js";
import { ContainerGroup } from "../container/container-group.js";
import { pulledImage } from "../container/pull.js";
import { connectToEngine } from "../docker/engine.js";
import type { Launched, LaunchSite } from "./launched.js";
import { filledIn, portNames } from "./placeholders.js";

type ImageOrigin = Extract<ServiceOrigin, { kind: "image" }>;

const FOLDER = "/docs-test";
/** A container has a network of its own, so any port is free there. */
const FURTHER_PORTS = 28_000;

/** Starts a service's image with its own entry point: it may have no shell. */
export async function launchContainer(origin: ImageOrigin, site: LaunchSite): Promise<Launched> {
  const { config, observer, signal, watchdog, write } = site;
  const client = await connectToEngine();
  const { name: image, mismatch } = await pulledImage(client, origin.image, site);
  const invocation = { command: origin.command ?? [], env: config.env };
  const ports = portNames(invocation).map((_, index) => (index === 0 ? origin.port : FURTHER_PORTS + index));
  const { command, env: environment } = filledIn(invocation, FOLDER, ports);

  signal.throwIfAborted();
  observer.progress(`Starting ${image}`);
  const group = new ContainerGroup(client, watchdog);
  try {
    const access = await arrangeAccess(client, group.id, [{ inside: origin.port }]);
    const host = { ...access.host, Tmpfs: { [FOLDER]: "exec,mode=1777" } };
    const container = await group.start({ image, command: origin.command && command, environment, host }, write);
    return {
      url: (await access.urls(container.id))?.[0],
      ports: [],
      advice: mismatch,
      ended: container.ended,
      readOutput: () => {},
      stop: () => group.remove(),
      keep: () => group.keep([container]),
    };
  } catch (error) {
    await group.remove();
    if (error instanceof ClusterError) throw error;
    throw new ClusterError(`The service (${image}) did not start: ${messageOf(error).trim()} ${mismatch ?? ""}`.trim());
  }
}
