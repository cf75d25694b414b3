import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import writeFileAtomic from "write-file-atomic";
import { ClusterError, messageOf } from "../../errors.js";
import { digest } from "../../text/digest.js";
import { mismatchIn, ProcessorMismatch } from "../docker/processor.js";
import { cacheFolder } from "../download/cache.js";
import { type Distribution, identify } from "../node/distribution.js";
import type { ContainerGroup } from "./container-group.js";
import type { PulledImage } from "./pull.js";
import { TetheredContainer } from "./tethered-container.js";

/** What a look inside an image tells. */
interface Contents {
  readonly server: Distribution;
  readonly home: string;
  readonly jvmOptions: string;
  /** What its lib folder holds, in the order of the folder itself: that is the order of the class path. */
  readonly libraries: readonly string[];
  /** The major version of its Java, if it says. */
  readonly java?: number;
}

/** An image, and the server in it. */
export interface ServerImage extends Contents, PulledImage {
  /** Its entry point and arguments. */
  readonly command: readonly string[];
}

const PART = "--docs-test--";
const LOOK_MS = 30_000;

/** A name does not say which settings a server knows: images come with and without X-Pack, under any tag. */
const LOOK_INSIDE = `for home in "$PWD" /usr/share/elasticsearch /usr/share/opensearch; do
  compgen -G "$home/lib/*search-[0-9]*.jar" >/dev/null || continue
  echo "${PART}$home"
  for folder in lib modules plugins; do echo ${PART}; ls -U "$home/$folder" 2>/dev/null || ls "$home/$folder" 2>/dev/null; done
  echo ${PART}; cat "$home/config/jvm.options" 2>/dev/null
  echo ${PART}; cat "$home/jdk/release" 2>/dev/null
  echo ${PART}; break
done`;

/** Looks inside an image, once for each id: that takes a container of its own. */
export async function serverImage(image: PulledImage, group: ContainerGroup): Promise<ServerImage> {
  const { Id, Config } = image.details;
  const file = path.join(cacheFolder(), "images", digest(Id + LOOK_INSIDE));
  let contents = contentsOf(remembered(file));
  if (!contents) {
    const listing = await lookInside(image, group);
    contents = contentsOf(listing);
    if (!contents)
      throw unusable(image, `The image ${image.name} has no Elasticsearch or OpenSearch in /usr/share.`, listing);
    await remember(file, listing);
  }
  return { ...image, ...contents, command: [Config.Entrypoint ?? [], Config.Cmd ?? []].flat() };
}

async function lookInside(image: PulledImage, group: ContainerGroup): Promise<string> {
  const chunks: Buffer[] = [];
  const spec = { image: image.name, command: ["bash", "-c", LOOK_INSIDE], host: { NetworkMode: "none" } };
  const container = await group
    .start(spec, (chunk) => chunks.push(chunk), TetheredContainer)
    .catch((error: unknown) => {
      throw unusable(
        image,
        `Docker cannot run bash in the image ${image.name}: ${messageOf(error).trim()}.`,
        messageOf(error),
      );
    });
  await Promise.race([container.ended, sleep(LOOK_MS, undefined, { ref: false })]);
  container.detach();
  return Buffer.concat(chunks).toString();
}

function contentsOf(listing: string): Contents | undefined {
  const [, home = "", lib, modules, plugins, jvmOptions = "", release = "", end] = listing.split(PART);
  const names = (part = ""): string[] => part.split("\n").filter(Boolean);
  const server = identify({ lib: names(lib), modules: names(modules).sort(), plugins: names(plugins).sort() });
  const java = Number(/^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(release)?.[1]) || undefined;
  return server && end !== undefined
    ? { server, home: home.trim(), jvmOptions, libraries: names(lib), java }
    : undefined;
}

/** Nothing runs in an image for another processor, so the look inside finds nothing. */
function unusable(image: PulledImage, what: string, output: string): ClusterError {
  const mismatch = image.mismatch ?? mismatchIn(output, image.name);
  return mismatch
    ? new ProcessorMismatch(`${mismatch} Use an image for that processor, or name a server and use --provider local.`)
    : new ClusterError(`${what} Use an image that is laid out like the official ones.`);
}

function remembered(file: string): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

async function remember(file: string, listing: string): Promise<void> {
  // A container needs no cache that can be written to.
  await fs.promises
    .mkdir(path.dirname(file), { recursive: true, mode: 0o700 })
    .then(() => writeFileAtomic(file, listing, { fsync: false }))
    .catch(() => {});
}
