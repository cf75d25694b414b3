import { extractAsciidoc } from "../extract/asciidoc.js";
import type { Books, Inclusion } from "../extract/book.js";
import { hasDirective } from "../extract/snippet.js";
import { untestedBlock } from "../extract/untested-block.js";
import { markedRole } from "../plan/roles.js";
import { examplesOf } from "../plan/shown-requests.js";
import type { Problem } from "../text/problem.js";
import { placeOfLine, type SourceFile } from "../text/source-file.js";
import type { FileFinder } from "./find-files.js";

/** An included file is tested as a page of its own. This warns of the examples in one that is no page. */
export function untestedInclusions(
  page: SourceFile,
  inclusions: readonly Inclusion[],
  books: Books,
  finder: FileFinder,
  dependencies: Set<string>,
): Problem[] {
  return inclusions.flatMap((inclusion) => {
    if (!finder.overlooks(inclusion.file)) return [];
    dependencies.add(inclusion.file);
    const source = books.source(inclusion.file);
    if (!source) return [];
    const isTaken = books.takenBy(inclusion);
    const example = examplesOf(extractAsciidoc(source)).find(
      ({ at, snippet, request }) =>
        isTaken(at.line) &&
        (snippet
          ? !snippet.hidden && (markedRole(snippet) || (request && !hasDirective(snippet, "NOTCONSOLE")))
          : true),
    );
    const reason = `it shows the example in ${source.name}:${example?.at.line}, and that file is no page of these docs. Add it to "include" in the configuration.`;
    return example ? [untestedBlock(placeOfLine(page, inclusion.line), reason, "include")] : [];
  });
}
