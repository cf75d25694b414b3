import { ClusterError } from "../../errors.js";

/** An image cannot run on the engine's processor. */
export class ProcessorMismatch extends ClusterError {}

const KERNEL_NAMES: Readonly<Record<string, string>> = { x86_64: "amd64", aarch64: "arm64", armv7l: "arm" };

/** An engine names its processor as the kernel does, and an image as Go does. This gives the image's name. */
export function processorName(architecture: string): string {
  return KERNEL_NAMES[architecture] ?? architecture;
}

/** An image's label may be wrong or missing, so the kernel's refusal to run its programs counts too. */
export function mismatchIn(output: string, image: string): string | undefined {
  if (!/exec format error/i.test(output)) return undefined;
  return `The programs in the image ${image} are built for another processor than the one that Docker runs on.`;
}
