import type { Docker } from "../docker/engine.js";
import { AttachedContainer, type ContainerSpec, type Write } from "./attached-container.js";

/**
 * Runs the command until its input ends, unless that says "keep". The input ends with docs-test's connection, so the
 * container goes even when docs-test and its watchdog are killed together, as when their own container is.
 */
const TETHER = `exec 3<&0
trap 'exit 143' TERM INT
"$@" </dev/null &
command=$!
(read -r word <&3; [ "$word" = keep ] || kill -KILL $command) 2>/dev/null &
wait $command`;

/** A container that lives only as long as this process is attached to it. Its image must have bash. */
export class TetheredContainer extends AttachedContainer {
  constructor(docker: Docker, spec: ContainerSpec, write: Write) {
    super(docker, spec, write);
    Object.assign(this.createOpts, { OpenStdin: true, StdinOnce: true });
    this.withEntrypoint(["bash", "-c", TETHER, "docs-test"]);
  }

  override async keep(): Promise<void> {
    await new Promise((resolve) => (this.stream ? this.stream.write("keep\n", resolve) : resolve(undefined)));
    await super.keep();
  }
}
