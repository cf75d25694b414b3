import { distance } from "fastest-levenshtein";
import { lineText, type Place, placeOfLine, placeOfOffset, type SourceFile } from "../text/source-file.js";

// These patterns judge text as a reader would, and share nothing with the parsers of requests. So they also see what
// those would refuse or never be given.

const METHODS = ["GET", "PUT", "POST", "DELETE", "HEAD", "OPTIONS", "PATCH"];
const METHOD = METHODS.join("|");
const LONGEST_LINE = 2000;
/** `$ `, `(venv) % `, `me@host:~$ `, `[root@host tmp]# `, `bash-5.1$ `, `PS C:\> `. */
const PROMPT =
  /^(?:\(\S{1,40}\) )?(?:[$%>❯➜]|\[?[\w.-]{1,40}@[^$#%]{1,80}[$#%]|[\w~][^\s<]{0,80}[$#>]|PS [^>]{0,80}>)\s+(?=\S)/;
/** What install guides type with no prompt, or behind root's, which looks like a comment. */
const COMMAND =
  /^(?:# )?(?:#!\/|(?:\.{1,2}|~|bin)[/\\]\S|(?:sudo|cd|export|docker(?:-compose)?|kubectl|helm|git|np[mx]|yarn|pip3?|python3?|java|mvn|gradle|make|brew|apt(?:-get)?|yum|dnf|rpm|dpkg|wget|tar|unzip|systemctl|sysctl|chmod|mkdir|ls|cat|echo|cp|mv|rm) \S)/;
const REQUEST = new RegExp(String.raw`^(${METHOD})(?:\s+|(?=/))(\S+)(.*)`, "i");
const AFTER_TARGET = /^\s*(?:$|HTTP\/\d[.\d]*$|[{#<]|\/\/|\[\^)/;
const CURL = /^(?:sudo\s+)?curl(?:\.exe)?\s+(?:["'$\\-]|\S*[.:/]|localhost)/;
/** A command that fetches a file, rather than calls an API. */
const DOWNLOAD =
  /\s(?:-[a-zA-Z]*[oO]|--output|--remote-name)\s|\|\s*(?:sudo\s+(?:-\w+\s+)?)?(?:(?:ba|z)?sh|tar|gpg|apt-key|tee)\b/;
const REQUEST_LANGUAGE = /^(?:json\w*|ndjson|js|http|rest|es|elasticsearch)$/;
const LOCAL_HOST = /localhost|127\.0\.0\.1|:9200/;

export type RequestSyntax = "console" | "curl";

/** Whether a line is typed into a shell. */
export function isShellCommand(line: string): boolean {
  const text = line.slice(0, LONGEST_LINE).trimStart();
  return PROMPT.test(text) || COMMAND.test(text);
}

/** The kind of request that a line opens, if any. `next` is the line below it, and `language` that of its block. */
export function requestSyntaxOf(line: string, next: string, language = ""): RequestSyntax | undefined {
  const text = line.slice(0, LONGEST_LINE).trim().replace(PROMPT, "");
  if (CURL.test(text)) return DOWNLOAD.test(text) && !LOCAL_HOST.test(text) ? undefined : "curl";
  const [, method, target = "", rest = ""] = REQUEST.exec(text) ?? [];
  if (method === undefined) return undefined;
  const mayHoldSpaces = /\?\S*=|<[^>]*$/.test(target);
  if (!mayHoldSpaces && !AFTER_TARGET.test(rest)) return undefined;
  // SQL and Redis have such verbs too, so a plain word is a path only with another sign of that.
  const isIndex = method !== "GET" && /^[a-z][a-z\d]*[-_][\w*-]+$/.test(target);
  const hasSign = isIndex || /\w[/?]/.test(target) || opensBody(next) || REQUEST_LANGUAGE.test(language);
  const isPath = /^[/_]/.test(target) || (METHODS.includes(method) && hasSign);
  return isPath ? "console" : undefined;
}

export function opensBody(line: string): boolean {
  return /^[\s>]*\{\s*(?:["}]|$)/.test(line);
}

/** Whether a line would be a request if its method were spelt right, or were there. */
export function lacksMethod(line: string, next: string): boolean {
  const word = /^([A-Z]{2,8}) +[/_]\S*$/.exec(line)?.[1];
  if (word !== undefined) return !METHODS.includes(word) && METHODS.some((method) => distance(word, method) <= 2);
  return /^(?:\/|_|[\w-]+\/_)[^\s/*]\S*$/.test(line) && opensBody(next);
}

const CANDIDATE = new RegExp(
  String.raw`(?<![\w-])(?:(?:${METHOD})[ \t\u00a0/]|curl[ .]|(?:${METHOD.toLowerCase()}) [/_])`,
  "g",
);
/** What opens code on the line of its text: HTML, JSX, a Liquid tag, a shortcode, a literal cell, a fence. */
const OPENS_CODE =
  /(?:<pre\b.*>|<Code\w*\b[^>]*>|\{\s*[`"']|\bcode=["']|[%>]\}\}?|\b[alm]\||(?:```|~~~)[a-z-]+ )\s*(?:\$ )?$/;
/** Any element may show code, but for those of running text, tables, lists and headings, in which pages name APIs. */
const OPENS_ELEMENT = /<(?!(?:[abip]|br|code|d[dt]|em|h\d|kbd|li|span|strong|summary|t[dht]|title)\b)[a-z][^<>]*>\s*$/i;
const CLOSES_CODE = /<\/|<br|[`"']\s*(?:\}|\/?>)|\{%|\{\{[<%]|```|~~~|\\n|\s\||\s\+$/;
const MARGIN = /^(?:[\s>]|:\s|<(?:p|div|code|span)\b[^<>]*>)*(?:\$ )?$/;
/** Indented code, on the first line of a list item. */
const INDENTED = /^[\s>:*+\d.)-]* {4}$/;
/** A list item, a table cell or a heading names an API, unless a body follows. */
const NAMES_API = /^[\s>]*(?:(?:[-*+|#=.]+|\d+[.)])\s*)$/;

/** The lines that read like a request, among those that `isProse` accepts. Code inside a sentence is no example. */
export function looseRequestsIn(source: SourceFile, isProse: (line: number) => boolean): Place[] {
  const found: Place[] = [];
  let judged = 0;
  for (const { index } of source.text.matchAll(CANDIDATE)) {
    const { line, column = 1 } = placeOfOffset(source, index);
    if (line === judged || column > LONGEST_LINE || !isProse(line)) continue;
    const [text, next] = [lineText(source, line), lineText(source, line + 1)];
    const [before, request] = [text.slice(0, column - 1), text.slice(column - 1, column + LONGEST_LINE)];
    const isInline = /<code\b/.test(before) && !/<pre\b/.test(lineText(source, line - 1) + before);
    const standsAlone =
      [OPENS_CODE, OPENS_ELEMENT, INDENTED].some((opening) => opening.test(before)) ||
      (MARGIN.test(before) && !isInline);
    if (!standsAlone && !(NAMES_API.test(before) && opensBody(next))) continue;
    judged = line;
    if (requestSyntaxOf(request.split(CLOSES_CODE, 1)[0] ?? "", next)) found.push(placeOfLine(source, line));
  }
  return found;
}
