import { type ContainerRuntimeClient, ImageName } from "testcontainers";
import type { ServerName } from "../../api/product.js";
import { ClusterError, messageOf } from "../../errors.js";
import { type Docker, statusOf } from "../docker/engine.js";
import type { Waiting } from "../download/cache-entry.js";
import { type Distribution, identify } from "../node/distribution.js";
import { TetheredContainer } from "./tethered-container.js";

/** An image, and the server in it. */
export interface ServerImage {
  readonly name: string;
  readonly server: Distribution;
  readonly home: string;
  /** Its entry point and arguments. */
  readonly command: readonly string[];
  readonly jvmOptions: string;
}

export function officialImage({ product, version }: ServerName): string {
  const repository = {
    elasticsearch: "docker.elastic.co/elasticsearch/elasticsearch",
    opensearch: "opensearchproject/opensearch",
  }[product];
  return `${repository}:${version}`;
}

const PART = "--docs-test--";

/** A name does not say which settings a server knows: images come with and without X-Pack, under any tag. */
const LOOK_INSIDE = `for home in "$PWD" /usr/share/elasticsearch /usr/share/opensearch; do
  compgen -G "$home/lib/*search-[0-9]*.jar" >/dev/null || continue
  echo "${PART}$home"
  for folder in lib modules plugins; do echo ${PART}; ls "$home/$folder" 2>/dev/null; done
  echo ${PART}; cat "$home/config/jvm.options" 2>/dev/null
  echo ${PART}; break
done`;

const known = new Map<string, ServerImage>();

/** Pulls the image if need be, and looks inside it. */
export async function serverImage(
  client: ContainerRuntimeClient,
  name: string,
  cluster: string,
  waiting: Waiting,
): Promise<ServerImage> {
  const docker = client.container.dockerode;
  const inspect = () => docker.getImage(ImageName.fromString(name).string).inspect();
  const { Id, Config } = await inspect().catch(async (error: unknown) => {
    if (statusOf(error) !== 404) throw new ClusterError(`Docker cannot use the image "${name}": ${messageOf(error)}`);
    await pull(client, name, waiting);
    return inspect();
  });
  const command = [Config.Entrypoint ?? [], Config.Cmd ?? []].flat();
  const image = known.get(Id) ?? { ...(await lookInside(docker, name, cluster)), command, name };
  known.set(Id, image);
  return { ...image, name };
}

async function lookInside(
  docker: Docker,
  name: string,
  cluster: string,
): Promise<Omit<ServerImage, "name" | "command">> {
  const chunks: Buffer[] = [];
  const spec = { image: name, cluster, command: ["bash", "-c", LOOK_INSIDE], host: { NetworkMode: "none" } };
  const container = new TetheredContainer(docker, spec, (chunk) => chunks.push(chunk));
  const advice = "Use an image that is laid out like the official ones.";
  try {
    await container.start();
  } catch (error) {
    // It may have finished, and been removed, before testcontainers looked at it.
    if (statusOf(error) !== 404) {
      container.detach();
      throw new ClusterError(`Docker cannot run bash in the image ${name}: ${messageOf(error)}. ${advice}`);
    }
  }
  await Promise.race([container.ended, new Promise((resolve) => setTimeout(resolve, 30_000).unref())]);
  container.detach();

  const [, home = "", lib, modules, plugins, jvmOptions = ""] = Buffer.concat(chunks).toString().split(PART);
  const names = (listing = ""): string[] => listing.split("\n").filter(Boolean);
  const server = identify({ lib: names(lib), modules: names(modules), plugins: names(plugins) });
  if (server) return { server, home: home.trim(), jvmOptions };
  throw new ClusterError(`The image ${name} has no Elasticsearch or OpenSearch in /usr/share. ${advice}`);
}

async function pull(client: ContainerRuntimeClient, name: string, { observer, signal }: Waiting): Promise<void> {
  observer.progress(`Pulling the image ${name}`);
  const docker = client.container.dockerode;
  const image = ImageName.fromString(name);
  try {
    // testcontainers knows the user's credentials, but its pull says nothing and cannot be interrupted.
    await pullInTheOpen(docker, image.string, { observer, signal }).catch(() => {});
    signal.throwIfAborted();
    await client.image.pull(image);
    await docker.getImage(image.string).inspect();
  } catch (error) {
    throw new ClusterError(
      `Docker could not pull ${name}: ${messageOf(error).trim()}\nCheck the name, the network and \`docker login\`, ` +
        "or run the server without Docker: --provider local.",
    );
  }
}

async function pullInTheOpen(docker: Docker, image: string, { observer, signal }: Waiting): Promise<void> {
  const stream = await docker.pull(image, { abortSignal: signal });
  let layers = 0;
  await new Promise((resolve) => {
    stream.on("close", resolve);
    docker.modem.followProgress(stream, resolve, ({ status }: { readonly status?: string }) => {
      if (status === "Pull complete") observer.progress(`Pulling the image ${image}: layer ${++layers} is in`);
    });
  });
}
