import { itemsAt, textAt } from "../json/access.js";
import { member, toText, type Value } from "../json/value.js";
import { shortened } from "../text/wording.js";

/** An error and the errors behind it, outermost first. */
function chainOf(error: Value | undefined): Value[] {
  if (error === undefined || error === null) return [];
  const [shard] = itemsAt(error, "failed_shards");
  return [error, ...chainOf(shard === undefined ? member(error, "caused_by") : member(shard, "reason"))];
}

/** The reason of each error of the chain, whole. Some errors are plain text. */
export function reasonsOf(error: Value | undefined): string[] {
  return chainOf(error).map((link) => toText(member(link, "reason") ?? (member(link, "type") ? "" : link)));
}

export function typesOf(error: Value | undefined): string[] {
  return chainOf(error).flatMap((link) => textAt(link, "type") ?? []);
}

/** What the server says went wrong, without its stack traces. */
export function reasonOf(error: Value | undefined): string {
  const type = textAt(chainOf(error).at(-1), "type");
  const reasons = reasonsOf(error)
    .map((reason) => reason.replace(/\s+at \[Source: .*/s, ""))
    .filter((reason, index, all) => reason !== "" && !all.slice(0, index).some((outer) => outer.includes(reason)))
    .filter((reason, _, all) => reason !== "all shards failed" || all.length === 1);
  return `${shortened(reasons.join(": "), 1000)}${type ? ` (${type})` : ""}`.trim();
}

/** The places in the request's body that an error names. The innermost, and so the most exact, is first. */
export function positionsOf(error: Value | undefined): { readonly line: number; readonly column: number }[] {
  return chainOf(error)
    .toReversed()
    .flatMap((link) => {
      const [, line = textAt(link, "line"), column = textAt(link, "col")] =
        /^\[(\d+):(\d+)\]/.exec(textAt(link, "reason") ?? "") ?? [];
      return line && column ? [{ line: Number(line), column: Number(column) }] : [];
    });
}

/** A stretch of a script, and the character in it where the script is wrong. */
export interface ScriptPosition {
  readonly excerpt: string;
  readonly column: number;
  /** Of that character in the whole script. Servers before 7.7 do not give it. */
  readonly offset?: number;
}

export function scriptPositionOf(error: Value | undefined): ScriptPosition | undefined {
  for (const link of chainOf(error).toReversed()) {
    const stack = itemsAt(link, "script_stack").map(toText);
    const at = stack.findIndex((entry) => /^ *\^---- HERE$/.test(entry));
    const [written, pointer] = [stack[at - 1], stack[at]];
    if (written === undefined || pointer === undefined) continue;
    const cut = written.startsWith("... ") ? "... ".length : 0;
    const offset = textAt(link, "position", "offset");
    return {
      excerpt: written.slice(cut).replace(/ \.\.\.$/, ""),
      column: Math.max(0, pointer.indexOf("^") - cut),
      offset: offset === undefined ? undefined : Number(offset),
    };
  }
  return undefined;
}

const UNREADABLE = /^(parsing|parse|x_content_parse|json_parse|json_e_o_f|action_request_validation)_exception$/;
const UNREADABLE_REASON = /^compile error|contains unrecognized|^no handler found|^Incorrect HTTP method/;

/** Whether the server refused the request as it is written, so that no data would have helped. */
export function isUnreadable(error: Value | undefined): boolean {
  return UNREADABLE.test(typesOf(error)[0] ?? "") || reasonsOf(error).some((reason) => UNREADABLE_REASON.test(reason));
}

/** Whether an error or a page's copy of it says that the index or the data stream is there already. */
export function saysAlreadyExists(text: string): boolean {
  return /already.exists/i.test(text);
}

/** Whether the server is overloaded or short of memory or disk, whatever it is asked. */
export function isOverloaded(error: Value | undefined): boolean {
  const types = /^(circuit_breaking|(es_)?rejected_execution|(cluster_manager|master)_not_discovered|out_of_memory)/;
  return (
    typesOf(error).some((type) => types.test(type)) ||
    reasonsOf(error).some((reason) => /disk usage exceeded flood-stage|No space left on device/.test(reason))
  );
}
