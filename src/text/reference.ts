/** `${name}` inside a text. With a backslash before it, it is text. */
export const EMBEDDED = /(\\?)\$\{([^}]{1,1000})\}/g;

/** Whether a text may be or hold a reference. Which names are stored is known only when its test runs. */
export function isReference(text: string): boolean {
  return text.startsWith("$") || (text.includes("${") && text.search(EMBEDDED) >= 0);
}
