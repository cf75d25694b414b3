import { type Location, ProblemError } from "../text/problem.js";
import { pastedCharacterNote, shortened } from "../text/wording.js";
import type { RequestStep } from "./test.js";

export type RequestLine = Pick<RequestStep, "method" | "path" | "query">;

const METHOD = /^(GET|PUT|POST|DELETE|HEAD|OPTIONS|PATCH)(?=[\s/]|$)/i;
const HOST = /^(?:[a-z][a-z\d+.-]*:\/\/|\/\/|(?:localhost|\d+\.\d+\.\d+\.\d+):(?=\d))[^/]*/i;

/** What may follow a URL and is no part of it: the protocol of a pasted request, and a comment, which Console drops. */
const AFTER_URL = /\s(?:HTTP\/\d(?:\.\d)?(?=\s|$)|#|\/\/|\/\*.*\*\/$)/;

/** Console sends a path that starts with `kbn:` to Kibana. */
export function hasKibanaRequest(text: string): boolean {
  return /^[ \t]*(?:GET|PUT|POST|DELETE|HEAD|OPTIONS|PATCH)[ \t]+kbn:/im.test(text);
}

/** The host of a request line that names one with another port than the cluster's, as docs do for other programs. */
export function otherProgramIn(text: string): string | undefined {
  const target = /^[ \t]*(?:GET|PUT|POST|DELETE|HEAD|OPTIONS|PATCH)[ \t]+(\S{1,2000})/m.exec(text)?.[1] ?? "";
  const host = HOST.exec(target)?.[0].replace(/^.*\/\//, "");
  return host && /:(?!9200$)\d+$/.test(host) ? host : undefined;
}

export function isRequestLine(line: string): boolean {
  return METHOD.test(line);
}

/** `METHOD path?query`. Throws a ProblemError. */
export function readRequestLine(line: string, at: Location): RequestLine {
  const method = METHOD.exec(line)?.[0] ?? "";
  const target = (line.slice(method.length).trim().split(AFTER_URL, 1)[0] ?? "").trimEnd();
  if (target === "")
    throw new ProblemError(at, "bad-request-line", `${method} needs a path after it, such as / for the root.`);
  return { method: method.toUpperCase(), ...readTarget(target, at) };
}

export function readTarget(target: string, at: Location): Omit<RequestLine, "method"> {
  if (/^kbn:/i.test(target))
    throw new ProblemError(
      at,
      "bad-request-line",
      "this request is for Kibana (kbn:), so it cannot be sent to the cluster.",
    );
  const host = HOST.exec(target)?.[0];
  if (host) {
    const path = shortened(target.slice(host.length) || "/", 40);
    throw new ProblemError(
      at,
      "bad-request-line",
      `a request goes to the cluster under test, so it takes a path, not a full URL. Write ${path}.`,
    );
  }
  const [path, query = ""] = splitOnce(target, "?");
  if (/[\s\u200b-\u200d]/.test(path)) {
    const advice = pastedCharacterNote(path) || " Write %20 for one.";
    throw new ProblemError(at, "bad-request-line", `the path \`${shortened(path, 40)}\` has a space in it.${advice}`);
  }
  return {
    path: path.replace(/^\//, "").split("/"),
    query: query
      .split("&")
      .filter((parameter) => parameter !== "")
      .map((parameter) => {
        const [name, value = ""] = splitOnce(parameter, "=");
        return [name, value];
      }),
  };
}

function splitOnce(text: string, separator: string): [string, string?] {
  const at = text.indexOf(separator);
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}
