import { LIMITS } from "../../limits.js";
import type { Place } from "../../text/source-file.js";
import { counted, shortened } from "../../text/wording.js";
import { broken, unsendable } from "./problems.js";

export interface Url {
  readonly scheme?: string;
  /** `user:password`, as written. */
  readonly credentials?: string;
  /** `name` or `name:port`. */
  readonly authority: string;
  /** Path and query, without the fragment. It starts with a slash. */
  readonly target: string;
}

export function splitUrl(text: string): Url {
  const [, scheme, whole = "", target = ""] = /^(?:([^\s/:]{1,40}):\/\/)?([^/?#]*)([^#]*)/s.exec(text) ?? [];
  const at = whole.lastIndexOf("@");
  return {
    scheme: scheme?.toLowerCase(),
    credentials: at < 0 ? undefined : whole.slice(0, at),
    authority: whole.slice(at + 1),
    target: target.startsWith("/") ? target : `/${target}`,
  };
}

const GLOB = /\\([[\]{}])|\[\]|\{((?:\\.|[^\\[\]{}])+)\}|\[(\d+|[a-zA-Z])-(\d+|[a-zA-Z])(?::([1-9]\d*))?\]|([[\]{}])/g;

/** Without `-g`, curl takes `{a,b}` and `[1-3]` in a URL for several URLs. Throws a ProblemError. */
export function expandGlobs(target: string, at: Place): string[] {
  let targets = [""];
  let kept = 0;
  for (const { 0: whole, 1: escaped, 2: set, 3: from, 4: to = "", 5: step = "1", 6: stray, index } of target.matchAll(
    GLOB,
  )) {
    const items = set?.split(/(?<!\\),/).map((item) => item.replace(/\\(.)/g, "$1"));
    const choices = stray ? [] : (items ?? (from ? range(from, to, Number(step)) : [escaped ?? whole]));
    const cure = "Add -g to send the URL as it is written.";
    if (choices.length === 0)
      throw broken(at, `curl takes the ${whole[0]} in its URL for a pattern, and stops. ${cure}`);
    if (set && /["=:]/.test(set))
      throw broken(at, `curl takes ${shortened(whole, 40)} in its URL for a pattern, and drops the braces. ${cure}`);
    if (targets.length * choices.length > LIMITS.commandsPerSnippet)
      throw unsendable(at, `its URL stands for more than the limit of ${counted(LIMITS.commandsPerSnippet, "URL")}.`);
    const between = target.slice(kept, index);
    targets = targets.flatMap((start) => choices.map((choice) => start + between + choice));
    kept = index + whole.length;
  }
  return targets.map((start) => start + target.slice(kept));
}

function range(from: string, to: string, step: number): string[] {
  const isNumeric = /\d/.test(from);
  if (isNumeric !== /\d/.test(to)) return [];
  const [first = 0, last = 0] = [from, to].map((end) => (isNumeric ? Number(end) : end.charCodeAt(0)));
  const length = Math.min(Math.floor((last - first) / step) + 1 || 0, LIMITS.commandsPerSnippet + 1);
  return Array.from({ length }, (_, index) => first + index * step).map((value) =>
    isNumeric ? String(value).padStart(from.length, "0") : String.fromCharCode(value),
  );
}

/** curl resolves `.` and `..` before it sends a path. */
export function withoutDotSegments(path: string): string {
  const segments = path.split("/").slice(1);
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === "..") kept.pop();
    else if (segment !== ".") kept.push(segment);
  }
  if (/^\.\.?$/.test(segments.at(-1) ?? "")) kept.push("");
  return `/${kept.join("/")}`;
}

/** Percent-encodes each byte that `keeps` does not match. */
export function percentEncoded(bytes: Buffer, keeps: RegExp): string {
  const spellings = Array.from({ length: 256 }, (_, byte) => {
    const character = String.fromCharCode(byte);
    return keeps.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  });
  return Array.from(bytes, (byte) => spellings[byte]).join("");
}
