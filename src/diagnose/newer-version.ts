import type { ClusterInfo } from "../api/identity.js";
import { isAtLeast } from "../api/version.js";
import type { Section } from "../extract/snippet.js";
import { lineText, type SourceFile } from "../text/source-file.js";
import { curedBy, type Diagnosis, type FailedTest } from "./failed-test.js";

/** A label on a line of its own: `**Introduced 3.8**`, `added::[8.1]`, `New in version 2.4`. A sentence may be about one option. */
const LABEL =
  /^[^a-z]{0,8}(?:introduced|added|new|since|available since)(?: in)?(?: [a-z]+)?[ :[]{1,4}v?(\d+\.\d+)(?:\.\d+)?(?:,[^\]]*\])?[^a-z]{0,8}$/i;
const LINES_BELOW_HEADING = 6;

/** The page says that what it describes came after this server, so a refusal shows no mistake. */
export function diagnoseNewerVersion({ test, page }: FailedTest, { version }: ClusterInfo): Diagnosis | undefined {
  const { section } = page.snippets.find(({ snippet }) => snippet.line === test.line)?.snippet ?? {};
  for (const { line: heading } of enclosing(section, test.source)) {
    for (let line = heading + 1; line < Math.min(test.line, heading + LINES_BELOW_HEADING); line++) {
      const text = lineText(test.source, line).slice(0, 200);
      if (levelOf(text) > 0) break;
      const since = LABEL.exec(text)?.[1];
      if (since && !isAtLeast(version, since))
        return curedBy(
          { code: "environment", names: [`version ${since} or later`] },
          `Line ${line} says that this came in ${since}, and the server is ${version}. Run it on a newer server.`,
        );
    }
  }
  return undefined;
}

/** A section, and those that it is a part of. */
function* enclosing(section: Section | undefined, source: SourceFile): Generator<Section> {
  let level = Infinity;
  for (let current = section; current; current = current.previous) {
    const own = levelOf(lineText(source, current.line));
    if (own < level) yield current;
    level = Math.min(level, own);
  }
}

function levelOf(line: string): number {
  return /^(#+|=+) /.exec(line)?.[1]?.length ?? 0;
}
