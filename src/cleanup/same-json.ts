import { stringify } from "lossless-json";

/** Equality of JSON with exact numbers, whatever the order of its keys. */
export async function sameJson(left: unknown, right: unknown): Promise<boolean> {
  // Nearly every comparison is of a reply with an identical one, and deep-equal is slow to load and to run.
  if (stringify(left) === stringify(right)) return true;
  if (left === undefined || right === undefined) return false;
  const { default: deepEqual } = await import("deep-equal");
  return deepEqual(left, right, { strict: true });
}
