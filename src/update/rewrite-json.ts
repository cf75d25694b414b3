import { formatDirective } from "../extract/snippet.js";
import { childrenOf, type ListNode, type MapNode, type Node } from "../json/node.js";
import { isList, isMap, toJson, type Value } from "../json/value.js";
import { type Difference, formatPath, type Path } from "../match/difference.js";
import { differences } from "../match/match.js";
import type { ResultStep } from "../plan/test.js";
import type { Mismatch } from "../run/failure.js";
import type { Span } from "../text/mapped-text.js";
import { nearest } from "../text/wording.js";
import { type Block, joinRewrites, type Rewrite } from "./edit.js";
import { entryAwaitedBy, type JsonWriter } from "./json-style.js";
import { insertMembers, removeMembers } from "./members.js";
import { type Stability, valueAt } from "./stability.js";

type Missing = Extract<Difference, { kind: "missing" }>;
type Extra = Extract<Difference, { kind: "extra" }>;
type Part = Partial<Rewrite>;

/**
 * One round of edits for a JSON result. In each object it renames, or removes, or adds, and leaves the rest to the
 * next round, so that no two edits need the same comma.
 */
export class JsonRewriter {
  constructor(
    private readonly step: ResultStep,
    private readonly mismatch: Extract<Mismatch, { kind: "values" }>,
    private readonly block: Block,
    private readonly stability: Stability,
    private readonly writer: JsonWriter,
  ) {}

  propose(): Rewrite {
    const parts: Part[] = [];
    const families = new Map<MapNode | ListNode, (Missing | Extra)[]>();
    for (const difference of this.mismatch.differences) {
      if (difference.kind === "changed")
        parts.push(this.change(difference.expected, difference.actual, difference.path));
      else if (difference.kind === "unresolved") parts.push(this.trimReference(difference.expected, difference.path));
      else if (!families.get(difference.parent)?.push(difference)) families.set(difference.parent, [difference]);
    }
    for (const [parent, family] of families) parts.push(this.family(parent, family));
    return joinRewrites(parts);
  }

  private change(node: Node, actual: Value, path: Path): Part {
    const { block } = this;
    const written = block.compared.text.slice(node.start, node.end);
    if (node.kind === "value" && node.reference) return this.trimReference(node, path);
    const isScalar = !isMap(actual) && !isList(actual);
    const awaited = entryAwaitedBy(this.step.idle, String(path.at(-1)))?.value;
    if (isScalar && this.stability.varies(path, actual)) {
      return awaited && awaited !== written
        ? this.rewrite(node, awaited, path)
        : block.refuse(node.start, this.offer(path, written));
    }
    if (typeof actual === "string" && written.startsWith('"""') && !/\\|""|"$/.test(actual)) {
      return this.rewrite(node, `"""${actual.replaceAll("\n", block.newline + block.margin)}"""`, path);
    }
    if (isScalar && node.kind === "value") return this.rewrite(node, toJson(actual), path);
    const saved = block.saved(node);
    if (!saved) return block.refuseCovered(node.start, this.name(path));
    const margin = /^[\s>]*/.exec(block.before(saved.start))?.[0];
    const sharesItsLine = path.length > 0 && !/^\s*,?\s*$/.test(block.codeAfter(saved.end));
    return { edits: block.replace(saved, this.writer.value(actual, path, sharesItsLine ? undefined : margin)) };
  }

  /** A substitution may cover a part of a value, so failing the whole, only the characters that differ are changed. */
  private rewrite(span: Span, text: string, path: Path): Part {
    const { block } = this;
    const whole = block.saved(span);
    if (whole) return { edits: block.replace(whole, text) };
    const written = block.compared.text.slice(span.start, span.end);
    let [head, tail] = [0, 0];
    while (head < Math.min(written.length, text.length) && written[head] === text[head]) head++;
    while (head + tail < Math.min(written.length, text.length) && written.at(-tail - 1) === text.at(-tail - 1)) tail++;
    const part = block.saved({ start: span.start + head, end: span.end - tail });
    return part
      ? { edits: block.replace(part, text.slice(head, text.length - tail)) }
      : block.refuseCovered(span.start, this.name(path));
  }

  /** `s/"took": 5/"took": $body.took/` turns `"took": 57` into `$body.took7`. What the page adds to it can go. */
  private trimReference(node: Extract<Node, { kind: "value" }>, path: Path): Part {
    const { block } = this;
    const end = block.compared.text[node.end - 1] === '"' ? node.end - 1 : node.end;
    const [last, before] = [...block.compared.stretches({ start: node.start, end })].reverse();
    const leftover = last?.verbatim && before && !before.verbatim ? block.saved(last) : undefined;
    if (leftover) return { edits: [{ ...leftover, text: "" }] };
    return block.refuse(
      node.start,
      `${this.name(path)} is the reference ${node.reference}, which has to be fixed by hand.`,
    );
  }

  private family(parent: MapNode | ListNode, family: readonly (Missing | Extra)[]): Part {
    const missing = family.filter((difference) => difference.kind === "missing");
    const extra = family.filter((difference) => difference.kind === "extra");
    const path = family[0]?.path.slice(0, -1) ?? [];
    const actual = valueAt(this.mismatch.actual, path) ?? null;
    const unstable = isList(actual)
      ? this.stability.varies(path, actual)
      : extra.some((difference) => this.stability.keyVaries(difference.path));
    const comesAndGoes =
      parent.kind === "map" &&
      missing.some((difference) => valueAt(this.stability.again, difference.path) !== undefined);
    if (unstable || comesAndGoes) {
      return this.block.refuse(
        parent.start,
        `the ${isList(actual) ? "items" : "keys"} of ${this.name(path)} differ from run to run. Write ... for them, or use a substitution.`,
      );
    }
    const renames = parent.kind === "map" && isMap(actual) ? this.renames(parent, actual, missing) : [];
    if (renames.length > 0) return joinRewrites(renames);
    const keepsNothing = childrenOf(parent).length === missing.length && (parent.kind === "list" || !parent.open);
    if (keepsNothing && this.block.saved(parent)) return this.change(parent, actual, path);
    if (missing.length === 0) return this.add(parent, extra);
    const edits = removeMembers(this.block, parent, new Set(missing.map(({ expected }) => expected)));
    return edits
      ? { edits }
      : this.block.refuseCovered(missing[0]?.expected.start ?? parent.start, this.name(missing[0]?.path ?? path));
  }

  /** A key that the response lacks is a misspelling of one that the page lacks if the names, or the values, are alike. */
  private renames(parent: MapNode, actual: ReadonlyMap<string, Value>, missing: readonly Missing[]): Part[] {
    const free = new Set(actual.keys());
    for (const { key } of parent.entries) free.delete(key);
    return missing.flatMap(({ entry, path }) => {
      const holdsSame = (key: string): boolean =>
        entry !== undefined && !parent.open && differences(entry.value, actual.get(key) ?? null).length === 0;
      const key = entry && (nearest(entry.key, free) ?? (free.size === 1 ? [...free].find(holdsSame) : undefined));
      if (!entry || key === undefined) return [];
      free.delete(key);
      return [this.rewrite(entry.keySpan, JSON.stringify(key), path)];
    });
  }

  private add(parent: MapNode | ListNode, extra: readonly Extra[]): Part {
    const runs = new Map<Node | undefined, Extra[]>();
    for (const difference of extra)
      if (!runs.get(difference.after)?.push(difference)) runs.set(difference.after, [difference]);
    return joinRewrites(
      Array.from(runs, ([after, run]) => {
        const edits = insertMembers(this.block, parent, after, (margin) =>
          run.map((difference) => this.member(parent, difference, margin)),
        );
        return edits
          ? { edits }
          : this.block.refuseCovered(parent.start, `the place for ${this.name(run[0]?.path ?? [])}`);
      }),
    );
  }

  private member(parent: MapNode | ListNode, { path, actual }: Extra, margin?: string): string {
    if (parent.kind === "list") return this.writer.value(actual, path, margin);
    const key = String(path.at(-1));
    const awaited = entryAwaitedBy(this.step.idle, key);
    return `${JSON.stringify(key)}${awaited?.colon ?? this.writer.colon}${awaited?.value ?? this.writer.value(actual, path, margin)}`;
  }

  private name(path: Path): string {
    return formatPath(path) || "the result";
  }

  private offer(path: Path, written: string): string {
    return `${this.name(path)} differs from run to run. ${substitutionFor(this.block.source.name, path, written, this.writer.colon)}`;
  }
}

/** The sentence that offers a substitution for a value that cannot be written down. */
export function substitutionFor(page: string, path: Path, written: string, colon: string): string {
  const key = typeof path.at(-1) === "string" ? `"${path.at(-1)}"${colon}` : "";
  const pattern = `${key}${written}`.replace(/[\\/.*+?^$|()[\]{}]/g, "\\$&");
  const reference = /^[\w.-]+$/.test(formatPath(path)) ? `$body.${formatPath(path)}` : "$body.$_path";
  return `Cover it with ${formatDirective(page, `TESTRESPONSE[s/${pattern}/${key.replace(/[\\/$]/g, "\\$&")}${reference}/]`)}`;
}
