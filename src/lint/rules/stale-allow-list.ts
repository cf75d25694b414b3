import { readYamlFile } from "../../config/config-file.js";
import { childrenOf, type Node } from "../../json/node.js";
import { unconvertedIn } from "../../project/problems.js";
import type { Page } from "../../project/project.js";
import { nameWithin } from "../../text/read-file.js";
import { coveredBy } from "../allow-list.js";
import { type Rule, unseen } from "../rule.js";

export const rule: Rule = (pages, project) => {
  const { root, file, lint } = project.config;
  if (file === undefined || lint.allowUnconverted.length === 0) return [];
  const others = unseen(pages, project);
  const page = nameWithin(root, file);
  const lines = entryLines(file, page);
  return lint.allowUnconverted.flatMap((entry, index) => {
    const reason = whyStale(coveredBy(entry), pages, others);
    const message = `allowUnconverted lists "${entry}", ${reason}. Remove the entry.`;
    return reason === undefined ? [] : [{ page, line: lines[index] ?? 1, message }];
  });
};

function whyStale(
  covers: (page: string) => boolean,
  pages: readonly Page[],
  others: readonly string[],
): string | undefined {
  const covered = pages.filter(({ file }) => covers(file.name));
  if (covered.length === 0) return others.length === 0 ? "which is no page of these docs" : undefined;
  // An error may hide a page's blocks.
  const mayNeedIt = (page: Page): boolean => page.errors.length > 0 || unconvertedIn(page).length > 0;
  return others.some(covers) || covered.some(mayNeedIt) ? undefined : "which has no unconverted snippet";
}

function entryLines(file: string, name: string): number[] {
  const tree = readYamlFile(file, name);
  const under = (node: Node | undefined, wanted: string): Node | undefined =>
    node?.kind === "map" ? node.entries.find(({ key }) => key === wanted)?.value : undefined;
  const list = under(under(tree?.root, "lint"), "allowUnconverted");
  return tree && list ? childrenOf(list).map(({ start }) => tree.text.locate(start).line) : [];
}
