import { hasDirective, type Snippet } from "../../extract/snippet.js";

/** What a terminal prints before a command: `$ `, `user@host:~$ `, `(venv) % `, `shell> `. */
export const PROMPT =
  /[ \t]{0,16}(?:\([\w.-]{1,40}\) )?(?:[$%❯➜]|[\w.-]{1,40}@[\w.-]{1,60}(?::[\w~/.-]{0,80})? ?[$#%]|(?:shell|bash|sh) ?[>$])(?: +|(?=curl )|$)/;

/** `curl` where a shell would take it for a command: at the start of a line, or after `|`, `&&`, `;`, `do` or `$(`. */
const CURL = new RegExp(
  `(?:^(?:${PROMPT.source}|[ \\t]{0,40}(?:>{1,3} )?)(?:(?:sudo|time|\\w{1,40}=\\S{0,200}) ){0,4}|(?:[|;&(\`]|\\bdo|\\bthen) {0,8})curl(?:\\.exe)?[ \\t\\\\]`,
  "m",
);

/** A request or a JSON value may quote a command in one of its strings. */
const NO_COMMAND = /^\s*(?:[{["]|[A-Z]{3,7} +\S)/;

const SHELLS = /^(?:(?:ba|z|k|fi)?sh|shell)(?:[-_]?(?:session|script))?$/;
const OTHER_HOMES_OF_CURL =
  /^(?:console|terminal|curl|cli|cmd|bat|powershell|pwsh|ps1?|te?xt|plain(?:text)?|none|http|json|js|javascript)$/;

export const REQUEST_LINE = /^([A-Z]{3,20}) +(\S.*?)(?: +(HTTP\/[\d.]{1,3}))?$/;
export const STATUS_LINE = /^HTTP(?:\/[\d.]{1,3})? +([1-5]\d\d)(?: .*)?$/;
export const HEADER_LINE = /^([A-Za-z][\w-]{0,100}):[ \t]*(.*)$/;

/** Whether a block is to be read as `curl` commands or as raw HTTP. Without `infer`, a directive has to ask for it. */
export function isHttpExample(snippet: Snippet, infer: boolean): boolean {
  if (snippet.language === "console-result" || hasDirective(snippet, "TESTRESPONSE")) return false;
  const isMarked = (["TEST", "TESTSETUP", "TEARDOWN"] as const).some((name) => hasDirective(snippet, name));
  if (!isMarked && (!infer || hasDirective(snippet, "NOTCONSOLE"))) return false;
  return holdsRawHttp(snippet) || holdsCurl(snippet);
}

export function runsCurl(shellText: string): boolean {
  return CURL.test(shellText);
}

/** Whether a block may set a variable or make a file for the commands below it. */
export function mayAssign({ language, content: { text } }: Snippet): boolean {
  const mayBeShell = language === undefined || language === "console" || SHELLS.test(language);
  const assigns = /^[ \t]{0,8}(?:[$%] )?(?:export \w|[A-Za-z_]\w{0,80}=\S*$|[A-Z_]{1,80}=|(?:cat|echo|printf|tee) )/m;
  return mayBeShell && !NO_COMMAND.test(text) && assigns.test(text);
}

/** Whether a block holds a `curl` command. It does not parse: that is for the few blocks that pass. */
export function holdsCurl({ language, content: { text } }: Snippet): boolean {
  if (!text.includes("curl")) return false;
  const mayBeShell = language === undefined || SHELLS.test(language) || OTHER_HOMES_OF_CURL.test(language);
  if (mayBeShell) return !NO_COMMAND.test(text) && runsCurl(text);
  // In another language it is a part of a script or a workflow, unless the label is wrong.
  return /^\s*(?:\$ )?curl[ \t]/.test(text);
}

/** Whether a block opens with a request as it goes on the wire. Without a version, a header or the label tells. */
export function holdsRawHttp({ language, content: { text } }: Snippet): boolean {
  const [first, second] = openingLines(text);
  const [, method, target = "", version] = REQUEST_LINE.exec(first) ?? [];
  if (method === undefined || method === "HTTP") return false;
  if (version !== undefined) return true;
  if (language === "console" || !/^(?:\/|https?:\/\/|\{\{)/.test(target)) return false;
  return language === "http" || /^(?:host|accept|authorization|content-type|x-[\w-]+): /i.test(second);
}

/** Whether a block opens with a response's status line, as it came or as `curl -v` prints it. */
export function showsStatusLine({ content: { text } }: Snippet): boolean {
  const [first] = openingLines(text);
  return STATUS_LINE.test(first) || (/^[*<>] /.test(first) && /^< HTTP\/[\d.]+ \d{3}/m.test(text));
}

/** The ports of this machine that the block's `curl` commands name. */
export function curlPorts(snippet: Snippet): number[] {
  if (!holdsCurl(snippet)) return [];
  const urls = snippet.content.text.matchAll(/\b(?:localhost|127\.0\.0\.1):(\d{1,5})\b/g);
  return Array.from(urls, ([, port]) => Number(port));
}

/** The first line that is not blank or a comment, and the one after it. */
function openingLines(text: string): [string, string] {
  const [, first = "", second = ""] = /^[ \t]{0,40}(?!#|\/\/)(\S.{0,4000})\n?(.{0,100})/m.exec(text) ?? [];
  return [first, second];
}
