// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/**
 * Text from a page or a server, made safe to print. It cannot move a terminal's cursor, and a CI runner finds no
 * command in it: GitHub's obeys `::` at the start of a line, indented or not, and `##[` anywhere.
 */
export function printable(text: string): string {
  return text
    .replace(CONTROL, escaped)
    .replace(/^([^\S\n]*):(?=:)/gm, "$1\\:\\")
    .replace(/##(?=(?:vso)?\[)/gi, "#\\#");
}

export function printableLine(text: string): string {
  return printable(text.replaceAll("\n", "\\n"));
}

/** JSON that means the same, and is as safe to print as `printable` text. */
export function printableJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)
    .replace(CONTROL, escaped)
    .replace(/#(?=#(?:vso)?\[)/gi, escaped)}\n`;
}

/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function formatDuration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  const seconds = Math.round(ms / 1000);
  return seconds < 60 ? `${(ms / 1000).toFixed(1)} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
