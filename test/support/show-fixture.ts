import assert from "node:assert/strict";
import { type ShowOptions, show } from "../../src/show/show.js";

export function fence(content: string, ...directives: string[]): string {
  return ["````console", content, "````", ...directives.map((text) => `% ${text}`), "", ""].join("\n");
}

export async function shown(options: ShowOptions): Promise<string> {
  const result = await show({ env: {}, ...options });
  assert.ok(result.kind === "text", JSON.stringify(result));
  return result.text;
}

/** What one language or another would act on. Whatever runs it makes the file `ran`. */
export const AWKWARD =
  'it\'s "so" \\ \\n $HOME $(touch ran) `touch ran` !! #{`touch ran`} {$x} ?> */ // <a> %s\n::error::x ##[x] é 日本 😀 \u001b[2J \u0085 \u2028 \u202e \b';
