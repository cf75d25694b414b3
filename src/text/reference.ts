/** `${name}` inside a text. */
export const EMBEDDED = /\$\{([^}]{1,1000})\}/g;

export function isReference(text: string): boolean {
  return text.startsWith("$") || (text.includes("${") && text.search(EMBEDDED) >= 0);
}
