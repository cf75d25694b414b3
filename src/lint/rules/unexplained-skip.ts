import { childrenOf, type Entry, nodeValue } from "../../json/node.js";
import { parseYaml } from "../../json/parse-yaml.js";
import { member, toText } from "../../json/value.js";
import { modifiersOf } from "../../plan/modifiers.js";
import type { Page } from "../../project/project.js";
import { MappedText } from "../../text/mapped-text.js";
import { collecting, type Notice, noticeAt } from "../../text/problem.js";
import { eachPage } from "../rule.js";

const MESSAGE = "this skip gives no reason, so nobody can tell when to lift it. Say what the test lacks.";
const NO_REASON = /^\W*(?:(?:tbd|todo|fixme)\W*)?$/i;
/** These grounds of a suite's skip speak for themselves. */
const PLAIN_GROUNDS = ["reason", "features", "awaits_fix"];

export const rule = eachPage((page) => (page.file.kind === "suite" ? inSuite(page) : inPage(page)));

function isNoReason(reason: string): boolean {
  return reason.length < 20 && NO_REASON.test(reason) && !/[^\0-\x7f]/.test(reason);
}

function inPage({ snippets }: Page): Notice[] {
  return snippets
    .flatMap(({ modifiers }) => modifiersOf(modifiers, "skip"))
    .filter(({ reason }) => isNoReason(reason))
    .map(({ at }) => noticeAt(at, MESSAGE));
}

/** A planned test has a stand-in for a missing reason, and not the line of its skip. */
function inSuite({ source }: Page): Notice[] {
  const documents = source.text.includes("skip") ? collecting([], () => parseYaml(MappedText.of(source))) : [];
  return (documents ?? []).flatMap(({ root, text }) =>
    childrenOf(root)
      .flatMap(childrenOf)
      .flatMap((step) => (step.kind === "map" ? step.entries : []))
      .filter(isUnexplained)
      .map(({ keySpan }) => noticeAt(text.locate(keySpan.start), MESSAGE)),
  );
}

function isUnexplained({ key, value }: Entry): boolean {
  if (key !== "skip" || value.kind !== "map") return false;
  const reason = toText(member(nodeValue(value), "reason") ?? "");
  return isNoReason(reason) && value.entries.some((ground) => !PLAIN_GROUNDS.includes(ground.key));
}
