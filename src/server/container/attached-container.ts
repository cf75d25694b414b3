import { type Duplex, Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { GenericContainer, Wait, type WaitStrategy } from "testcontainers";
import { type Docker, LABEL } from "../docker/engine.js";
import type { FileTree } from "../file-tree.js";

export type HostConfig = NonNullable<Parameters<Docker["createContainer"]>[0]["HostConfig"]>;
export type Write = (chunk: Buffer) => void;

export interface ContainerSpec {
  readonly image: string;
  readonly cluster: string;
  /** By default, the image's own. */
  readonly command?: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
  /** By absolute path. They are copied, since the engine may not see this machine's folders. */
  readonly files?: FileTree;
  readonly host: HostConfig;
}

/** The engine tells the exit code a moment after the output has ended. */
const EXIT_CODE_MS = 2000;
const KILLED = 137;

/** A container whose output this process follows, and that is removed when it stops. */
export class AttachedContainer extends GenericContainer {
  /** Resolves when its output has ended, with how the container did. */
  readonly ended: Promise<string>;
  /** Known once it has been created. */
  id = "";
  protected stream: Duplex | undefined;
  readonly #detached = new AbortController();
  #end = (): void => {};
  #exitCode: Promise<number | undefined> | undefined;

  constructor(
    private readonly docker: Docker,
    spec: ContainerSpec,
    private readonly write: Write,
  ) {
    super(spec.image);
    this.ended = new Promise<void>((resolve) => {
      this.#end = resolve;
    }).then(() => this.#describeEnd());
    // Ryuk would listen on every interface, and remove a cluster that is kept.
    this.autoCleanup = false;
    this.hostConfig = { ...spec.host, AutoRemove: true };
    // It overwrites the one in hostConfig.
    this.networkMode = spec.host.NetworkMode;
    const ports = Object.keys(spec.host.PortBindings ?? {}).map((port) => [port, {}]);
    this.createOpts.ExposedPorts = Object.fromEntries(ports);
    if (spec.command) this.withCommand([...spec.command]);
    this.withLabels({ [LABEL]: spec.cluster })
      .withEnvironment({ ...spec.environment })
      .withWaitStrategy(noWait())
      .withCopyContentToContainer(
        [...(spec.files ?? [])].map(([target, { bytes, executable }]) => ({
          target,
          content: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength),
          // They belong to root, and some entry points rewrite the settings file.
          mode: executable ? 0o755 : target.endsWith(".yml") ? 0o666 : 0o644,
        })),
      );
  }

  /** Lets it run on without this process. */
  async keep(): Promise<void> {
    this.stream?.off("close", this.#end);
    this.detach();
  }

  detach(): void {
    this.#detached.abort();
    this.stream?.destroy();
  }

  /** Runs a command in it, and gives its exit code and standard output. */
  async run(command: readonly string[], folder?: string): Promise<{ code: number; output: Buffer }> {
    const options = { Cmd: [...command], WorkingDir: folder, AttachStdout: true };
    const exec = await this.docker.getContainer(this.id).exec(options);
    const chunks: Buffer[] = [];
    const stream = await exec.start({ abortSignal: this.#detached.signal });
    this.#follow(stream, (chunk) => chunks.push(chunk));
    await finished(stream);
    // The engine may close the output a moment before it notes the exit code.
    let state = await exec.inspect();
    while (state.Running) state = await sleep(10).then(() => exec.inspect());
    return { code: state.ExitCode ?? KILLED, output: Buffer.concat(chunks) };
  }

  /** Unlike the engine's own way to copy, this reaches folders that are in memory. */
  async read(file: string): Promise<Buffer> {
    const { code, output } = await this.run(["cat", file]);
    if (code !== 0) throw new Error(`the container has no ${file}`);
    return output;
  }

  protected override async containerCreated(id: string): Promise<void> {
    this.id = id;
    const container = this.docker.getContainer(id);
    this.#exitCode = container.wait({ condition: "next-exit", abortSignal: this.#detached.signal }).then(
      ({ StatusCode }: { readonly StatusCode: number }) => StatusCode,
      () => undefined,
    );
    const stdin = this.createOpts.OpenStdin === true;
    const stream = (await container.attach({
      stream: true,
      stdin,
      stdout: true,
      stderr: true,
      hijack: true,
    })) as Duplex;
    this.#follow(stream, this.write);
    this.stream = stream
      .on("error", () => {})
      .on("end", () => stream.destroy())
      .on("close", this.#end);
  }

  #follow(stream: Duplex, write: Write): void {
    const output = new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        write(chunk);
        done();
      },
    });
    this.docker.modem.demuxStream(stream, output, output);
  }

  async #describeEnd(): Promise<string> {
    const code = await Promise.race([this.#exitCode, sleep(EXIT_CODE_MS, undefined, { ref: false })]);
    if (code === KILLED) return "its container was killed, as happens when Docker has too little memory";
    return code === undefined ? "its container stopped" : `its container stopped with code ${code}`;
  }
}

/** The nodes of a cluster are ready only together, so the waiting is done later, for all of them. */
function noWait(): WaitStrategy {
  return Wait.forAll([]);
}
