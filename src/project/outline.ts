import { modifiersOf } from "../plan/modifiers.js";
import { unconvertedIn } from "./problems.js";
import type { Page } from "./project.js";

/** What rules about the whole docs need to know of a page. It holds on to none of the page's text. */
export interface Outline {
  /** The named setups and teardowns that it asks for. */
  readonly uses: Readonly<Record<"setup" | "teardown", readonly string[]>>;
  /** It could not be read, or a directive of it could not. */
  readonly mayUseMore: boolean;
  /** An error may hide such a block. */
  readonly mayHaveUnconverted: boolean;
}

export function outlineOf(page: Page): Outline {
  const { source, errors, snippets } = page;
  const modifiers = snippets.flatMap((snippet) => snippet.modifiers);
  const named = (role: "setup" | "teardown"): string[] => modifiersOf(modifiers, role).flatMap(({ names }) => names);
  return {
    uses: detached({ setup: named("setup"), teardown: named("teardown") }),
    mayUseMore: (source.text === "" && errors.length > 0) || snippets.some((snippet) => snippet.errors.length > 0),
    mayHaveUnconverted: errors.length > 0 || unconvertedIn(page).length > 0,
  };
}

/** A copy to keep after its page is done with. In V8, a piece of a string keeps the whole string in memory. */
export function detached<T>(data: T): T {
  return structuredClone(data);
}

/** About how many bytes of the heap a page takes. A comma stands for a value. */
export function memoryOf({ file, source, blocks, snippets }: Page): number {
  if (file.kind === "suite") return 50 * source.text.length;
  let bytes = 3 * source.text.length + 1000 * blocks.length;
  for (const { text, steps } of snippets) {
    bytes += 3 * text.text.length + 1000 * steps.length;
    for (let at = text.text.indexOf(","); at >= 0; at = text.text.indexOf(",", at + 1)) bytes += 250;
  }
  return bytes;
}
