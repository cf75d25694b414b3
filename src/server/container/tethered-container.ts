import { type Duplex, Writable } from "node:stream";
import { GenericContainer, Wait, type WaitStrategy } from "testcontainers";
import { type Docker, LABEL } from "../docker/engine.js";
import type { FileTree } from "../file-tree.js";

export type HostConfig = NonNullable<Parameters<Docker["createContainer"]>[0]["HostConfig"]>;

export interface ContainerSpec {
  readonly image: string;
  readonly cluster: string;
  readonly command: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
  /** By absolute path. They are copied, since the engine may not see this machine's folders. */
  readonly files?: FileTree;
  readonly host: HostConfig;
}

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

/** A container that lives as long as this process is attached to it, and is removed when it stops. */
export class TetheredContainer extends GenericContainer {
  /** Resolves when its output has ended. */
  readonly ended: Promise<void>;
  #end = (): void => {};
  #stream: Duplex | undefined;

  constructor(
    private readonly docker: Docker,
    spec: ContainerSpec,
    private readonly write: (chunk: Buffer) => void,
  ) {
    super(spec.image);
    this.ended = new Promise((resolve) => {
      this.#end = resolve;
    });
    // Ryuk would listen on every interface, and remove a cluster that is kept.
    this.autoCleanup = false;
    this.hostConfig = { ...spec.host, AutoRemove: true };
    // It overwrites the one in hostConfig.
    this.networkMode = spec.host.NetworkMode;
    const ports = Object.keys(spec.host.PortBindings ?? {}).map((port) => [port, {}]);
    Object.assign(this.createOpts, { OpenStdin: true, StdinOnce: true, ExposedPorts: Object.fromEntries(ports) });
    this.withEntrypoint(["bash", "-c", TETHER, "docs-test"])
      .withCommand([...spec.command])
      .withLabels({ [LABEL]: spec.cluster })
      .withEnvironment({ ...spec.environment })
      .withWaitStrategy(noWait())
      .withCopyContentToContainer(
        [...(spec.files ?? [])].map(([target, { bytes, executable }]) => ({
          target,
          content: Buffer.from(bytes),
          // They belong to root, and some entry points rewrite the settings file.
          mode: executable ? 0o755 : target.endsWith(".yml") ? 0o666 : 0o644,
        })),
      );
  }

  /** Lets it run on without this process. */
  async keep(): Promise<void> {
    await new Promise((resolve) => (this.#stream ? this.#stream.write("keep\n", resolve) : resolve(undefined)));
    this.#stream?.off("close", this.#end);
    this.detach();
  }

  detach(): void {
    this.#stream?.destroy();
  }

  protected override async containerCreated(id: string): Promise<void> {
    const options = { stream: true, stdin: true, stdout: true, stderr: true, hijack: true };
    const stream = (await this.docker.getContainer(id).attach(options)) as Duplex;
    const output = new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        this.write(chunk);
        done();
      },
    });
    this.docker.modem.demuxStream(stream, output, output);
    this.#stream = stream
      .on("error", () => {})
      .on("end", () => stream.destroy())
      .on("close", this.#end);
  }
}

/** The nodes of a cluster are ready only together, so the waiting is done later, for all of them. */
function noWait(): WaitStrategy {
  return Wait.forAll([]);
}
