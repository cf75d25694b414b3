import { readYamlFile } from "../../config/config-file.js";
import { childrenOf, type Node } from "../../json/node.js";
import type { Outline } from "../../project/outline.js";
import { nameWithin } from "../../text/read-file.js";
import { coveredBy } from "../allow-list.js";
import { type Rule, unseen } from "../rule.js";

export const rule: Rule = (_, project) => {
  const { root, file, lint } = project.config;
  if (file === undefined || lint.allowUnconverted.length === 0) return [];
  const others = unseen(project);
  const page = nameWithin(root, file);
  const lines = entryLines(file, page);
  return lint.allowUnconverted.flatMap((entry, index) => {
    const reason = whyStale(coveredBy(entry), project.outlines, others);
    const message = `allowUnconverted lists "${entry}", ${reason}. Remove the entry.`;
    return reason === undefined ? [] : [{ page, line: lines[index] ?? 1, message }];
  });
};

function whyStale(
  covers: (page: string) => boolean,
  outlines: ReadonlyMap<string, Outline>,
  others: readonly string[],
): string | undefined {
  const covered = [...outlines].filter(([name]) => covers(name));
  if (covered.length === 0) return others.length === 0 ? "which is no page of these docs" : undefined;
  return others.some(covers) || covered.some(([, outline]) => outline.mayHaveUnconverted)
    ? undefined
    : "which has no unconverted snippet";
}

function entryLines(file: string, name: string): number[] {
  const tree = readYamlFile(file, name);
  const under = (node: Node | undefined, wanted: string): Node | undefined =>
    node?.kind === "map" ? node.entries.find(({ key }) => key === wanted)?.value : undefined;
  const list = under(under(tree?.root, "lint"), "allowUnconverted");
  return tree && list ? childrenOf(list).map(({ start }) => tree.text.locate(start).line) : [];
}
