/** What the opening line of a code block says, in any dialect of Markdown. */
export interface CodeOpening {
  /** The characters of a fence, or the name of a tag. */
  readonly marker: string;
  /** A fence that is not closed runs to the end of what holds it. A tag that is not closed opens nothing. */
  readonly isFence: boolean;
  readonly closes: (line: string) => boolean;
  /** Lower case. */
  readonly language?: string;
  /** All that follows the marker. */
  readonly info: string;
  /** The name of a MyST directive, whose options stand at the top of the block. */
  readonly directive?: string;
  readonly holdsMarkdown?: boolean;
}

const LONGEST_LINE = 2000;
const CODE_DIRECTIVE = /^(code[\w-]*|sourcecode|literalinclude|console[\w-]*)$/;

const OPENINGS: readonly (readonly [RegExp, (marker: string, info: string) => CodeOpening | undefined])[] = [
  [/^(`{3,}(?=[^`]*$)|~{3,})(.*)/, fence],
  // Other colon fences hold Markdown, which is read as if they were not there.
  [
    /^(:{3,})\s*(\{.*)/,
    (marker, info) => [fence(marker, info)].find(({ directive }) => CODE_DIRECTIVE.test(directive ?? "")),
  ],
  [/^\{%-?\s*(highlight|capture)\s([^%]*)%\}(?:\s*\{%-?\s*raw\s*-?%\})?$/, liquidBlock],
  [/^\{\{[<%]\s*([\w-]+)\s(.*)(?<!\/)[>%]\}\}$/, shortcode],
];

export function openingOf(line: string): CodeOpening | undefined {
  for (const [pattern, read] of OPENINGS) {
    const [, marker, info = ""] = pattern.exec(line.slice(0, LONGEST_LINE)) ?? [];
    if (marker !== undefined) return read(marker, info.trim());
  }
  return undefined;
}

function fence(marker: string, info: string): CodeOpening {
  const directive = /^\{([\w-]+)\}/.exec(info)?.[1];
  return {
    marker,
    isFence: true,
    closes: (line) => line.startsWith(marker) && /^(`+|~+|:+)$/.test(line),
    language: fenceLanguage(info, directive)?.toLowerCase(),
    info,
    directive,
    holdsMarkdown: directive === undefined ? info === "mdx-code-block" : !CODE_DIRECTIVE.test(directive),
  };
}

function fenceLanguage(info: string, directive?: string): string | undefined {
  if (directive?.startsWith("console")) return directive;
  if (directive === "literalinclude") return undefined;
  if (directive !== undefined) return /\}\s*([-\w+#]+)/.exec(info)?.[1];
  // In a list of attributes, the first class is the language.
  return (info.startsWith("{") ? /[{\s]\.([-\w+#]+)/ : /^\.?([-\w+#]+)/).exec(info)?.[1];
}

function liquidBlock(marker: string, info: string): CodeOpening {
  const closer = new RegExp(String.raw`^(\{%-?\s*endraw\s*-?%\}\s*)?\{%-?\s*end${marker}\s*-?%\}$`);
  const language = marker === "highlight" ? /^[-\w+#]+/.exec(info)?.[0].toLowerCase() : undefined;
  return { marker, isFence: false, closes: (line) => closer.test(line), language, info };
}

/** Hugo's own `highlight`, and those of its themes that are told a language. */
function shortcode(name: string, info: string): CodeOpening | undefined {
  const named = /\blang(?:uage)?=["']?([-\w+#]+)/.exec(info)?.[1];
  const language = name === "highlight" ? (named ?? /^["']?([-\w+#]+)/.exec(info)?.[1]) : named;
  if (language === undefined || /\btext=["']?true/.test(info)) return undefined;
  const closer = new RegExp(String.raw`^\{\{[<%]\s*/\s*${name}\s*[>%]\}\}$`);
  return {
    marker: `/${name}`,
    isFence: false,
    closes: (line) => closer.test(line),
    language: language.toLowerCase(),
    info,
  };
}
