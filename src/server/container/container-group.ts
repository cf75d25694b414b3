import { randomBytes } from "node:crypto";
import type { ContainerRuntimeClient } from "testcontainers";
import { LABEL, statusOf } from "../docker/engine.js";
import { Watchdog } from "../process/watchdog.js";
import { AttachedContainer, type ContainerSpec, type Write } from "./attached-container.js";

/** The containers and the network of one server. They carry one label, and go together. */
export class ContainerGroup {
  readonly id = randomBytes(6).toString("hex");
  readonly #containers: AttachedContainer[] = [];

  constructor(
    readonly client: ContainerRuntimeClient,
    private readonly watchdog = new Watchdog(),
  ) {
    watchdog.watch({ kind: "docker", label: `${LABEL}=${this.id}` });
  }

  /** A container that stops at once is no error here: its `ended` tells. */
  async start(
    spec: Omit<ContainerSpec, "cluster">,
    write: Write,
    Kind = AttachedContainer,
  ): Promise<AttachedContainer> {
    const container = new Kind(this.client.container.dockerode, { ...spec, cluster: this.id }, write);
    this.#containers.push(container);
    await container.start().catch((error: unknown) => {
      // It was removed before testcontainers looked at it.
      if (statusOf(error) !== 404 || container.id === "") throw error;
    });
    return container;
  }

  /** Never rejects. */
  async remove(): Promise<void> {
    await this.watchdog.removeAll();
    for (const container of this.#containers) container.detach();
  }

  /** Lets these outlive this process. Gives the command that removes them. */
  async keep(containers: readonly AttachedContainer[]): Promise<string> {
    for (const other of this.#containers) if (!containers.includes(other)) other.detach();
    await Promise.all([this.watchdog.dismiss(), ...containers.map((container) => container.keep())]);
    return `docker rm --force ${containers.map(({ id }) => id.slice(0, 12)).join(" ")}`;
  }
}
