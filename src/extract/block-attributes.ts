/** What an AsciiDoc attribute line such as `["source","console",subs="attributes"]` says about its block. */
export interface BlockAttributes {
  readonly isSource?: boolean;
  /** It names a style other than `source`, so the default language is not its own. */
  readonly hasOtherStyle?: boolean;
  /** Lower case. It may hold references to attributes. */
  readonly language?: string;
  readonly id?: string;
  readonly wantsAttributes?: boolean;
  readonly testEnv?: string;
}

const ATTRIBUTE = /\s*(?:([\w-]+)\s*=\s*)?(?:["“”]([^"“”]*)["“”]|['‘’]([^'‘’]*)['‘’]|([^,]*))[^,]*(?:,|$)/gy;
const LONGEST_LINE = 2000;

export function readBlockAttributes(line: string): BlockAttributes | undefined {
  const close = line.startsWith("[") ? line.lastIndexOf("]") : -1;
  if (close < 0 || line.length > LONGEST_LINE) return undefined;
  if (line.startsWith("[[")) return line.endsWith("]]") ? {} : undefined;
  const positional: string[] = [];
  const named = new Map<string, string>();
  for (const [, name, double, single, bare] of line.slice(1, close).matchAll(ATTRIBUTE)) {
    const value = (double ?? single ?? bare ?? "").trim();
    if (name) named.set(name.toLowerCase(), value);
    else positional.push(value);
  }
  const [first = "", second] = positional;
  const style = first.split(/[.#%]/, 1)[0]?.toLowerCase();
  const isSource = style === "source" || (style === "" && Boolean(second));
  // The reference allows text after the bracket of a source block.
  if (!isSource && close !== line.length - 1) return undefined;
  const language = /^(?:[-\w+#]|\{[\w-]+\})+/.exec(named.get("language") ?? second ?? "")?.[0].toLowerCase();
  const id = named.get("id") ?? /#([\w-]+)/.exec(first)?.[1];
  const subs = named.get("subs")?.split(",");
  const testEnv = named.get("testenv");
  return {
    ...(isSource && { isSource }),
    ...(!isSource && style && { hasOtherStyle: true }),
    ...(isSource && language && { language }),
    ...(isSource && id && { id }),
    ...(subs && { wantsAttributes: subs.some((sub) => /^\+?(attributes|a|normal|n)\+?$/.test(sub.trim())) }),
    ...(testEnv && { testEnv }),
  };
}
