import type { ClusterInfo } from "../api/identity.js";
import { isOfThisRun, isVolatileKey } from "../api/volatile.js";
import { isList, isMap, isNumber, sameValue, type Value } from "../json/value.js";
import type { Path } from "../match/difference.js";

/** Tells the values that would be different in another run from those that are safe to write into a page. */
export class Stability {
  /** `again` is the same response from a second run. */
  constructor(
    readonly again: Value | undefined,
    private readonly cluster: Pick<ClusterInfo, "nodes">,
  ) {}

  /** For a list or an object, this is about its shape and keys: its values are asked about one by one. */
  varies(path: Path, value: Value): boolean {
    const other = valueAt(this.again, path);
    if (isList(value)) return !isList(other) || other.length !== value.length;
    if (isMap(value)) return !isMap(other) || [...value.keys()].some((key) => !other.has(key) || this.textVaries(key));
    if (!sameValue(value, other)) return true;
    if (isVolatileKey(path)) return true;
    return typeof value === "string" ? this.textVaries(value) : isNumber(value) && this.textVaries(value.value);
  }

  /** Whether the key itself, and not only its value, would be another in another run. */
  keyVaries(path: Path): boolean {
    return valueAt(this.again, path) === undefined || this.textVaries(String(path.at(-1)));
  }

  textVaries(text: string): boolean {
    return isOfThisRun(text, this.cluster);
  }
}

export function valueAt(root: Value | undefined, path: Path): Value | undefined {
  return path.reduce<Value | undefined>(
    (value, part) => (isMap(value) ? value.get(String(part)) : isList(value) ? value[Number(part)] : undefined),
    root,
  );
}
