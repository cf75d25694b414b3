import { type ContainerRuntimeClient, ImageName } from "testcontainers";
import { ClusterError, messageOf } from "../../errors.js";
import { credentialsFor } from "../docker/credentials.js";
import { type Docker, statusOf } from "../docker/engine.js";
import { ProcessorMismatch, processorName } from "../docker/processor.js";
import type { Waiting } from "../download/cache-entry.js";

export type ImageDetails = Awaited<ReturnType<ReturnType<Docker["getImage"]>["inspect"]>>;

/** An image that the engine has. */
export interface PulledImage {
  readonly name: string;
  readonly details: ImageDetails;
  /** Says so if it is for another processor than the engine's. It may still run, in an emulator. */
  readonly mismatch?: string;
}

interface PullEvent {
  readonly status?: string;
  readonly error?: string;
  readonly errorDetail?: { readonly message?: string };
}

const NO_BUILD = /no matching manifest|no match for platform|no image found in (manifest list|image index)/i;

/** What to do about the engine's reason. The first row that matches is used. */
const ADVICE: readonly (readonly [sign: RegExp, advice: string])[] = [
  [/toomanyrequests|rate limit|too many requests/i, "The registry limits pulls. Wait, or sign in with `docker login`."],
  [/no space left/i, "The engine's disk is full. Free some space, as with `docker system prune`."],
  [/denied|unauthori[sz]ed|forbidden|credentials|authentication/i, "Check the name, and sign in with `docker login`."],
  [/manifest unknown|not found/i, "Check the name and the version."],
  [/x509|certificate/i, "The engine does not trust the registry's certificate."],
  [/./, "Check that the engine can reach the registry. It has proxy settings of its own."],
];

/** Pulls the image if the engine lacks it. `otherwise` tells the user how to do without it. */
export async function pulledImage(
  client: ContainerRuntimeClient,
  name: string,
  waiting: Waiting,
  otherwise = "",
): Promise<PulledImage> {
  const docker = client.container.dockerode;
  const processor = processorName(client.info.containerRuntime.architecture);
  const image = ImageName.fromString(name);
  const inspect = (): Promise<ImageDetails> => docker.getImage(image.string).inspect();
  const details = await inspect().catch(async (absent: unknown) => {
    if (statusOf(absent) !== 404) throw new ClusterError(`Docker cannot use the image "${name}": ${messageOf(absent)}`);
    try {
      await pull(docker, image, waiting);
      return await inspect();
    } catch (error) {
      const reason = messageOf(error)
        .replace(/^\(HTTP code \d+\) [^-]*- /, "")
        .trim();
      const said = (advice = ""): string =>
        `Docker could not pull ${name}: ${reason}\n${advice} ${otherwise}`.trimEnd();
      if (NO_BUILD.test(reason))
        throw new ProcessorMismatch(said(`It is not built for this processor (${processor}).`));
      throw new ClusterError(said(ADVICE.find(([sign]) => sign.test(reason))?.[1]));
    }
  });
  const builtFor = processorName(details.Architecture);
  if (builtFor === processor || !builtFor) return { name, details };
  const mismatch = `The image ${name} is built for the processor ${builtFor}, and Docker runs on ${processor}.`;
  return { name, details, mismatch };
}

/** testcontainers' own pull says nothing, cannot be interrupted, and drops the reason for a failure. */
async function pull(docker: Docker, image: ImageName, { observer, signal }: Waiting): Promise<void> {
  observer.progress(`Pulling the image ${image.string}`);
  const authconfig = await credentialsFor(image.registry, process.env, signal);
  const stream = await docker.pull(image.string, { authconfig, abortSignal: signal });
  let layers = 0;
  await new Promise<void>((resolve, reject) => {
    const onEvent = ({ status, error, errorDetail }: PullEvent): void => {
      // By then the engine has answered 200.
      if (error ?? errorDetail) reject(new Error(errorDetail?.message ?? error));
      if (status === "Pull complete") observer.progress(`Pulling the image ${image.string}: layer ${++layers} is in`);
    };
    docker.modem.followProgress(stream, (error) => (error ? reject(error) : resolve()), onEvent);
  });
}
