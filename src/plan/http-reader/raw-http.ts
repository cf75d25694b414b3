import { LIMITS } from "../../limits.js";
import type { MappedText } from "../../text/mapped-text.js";
import { counted } from "../../text/wording.js";
import { REQUEST_LINE, STATUS_LINE } from "../http/detect.js";
import { readHead } from "../http/head.js";
import { placeholderInTarget } from "../http/placeholders.js";
import type { RequestStep } from "../test.js";
import { splitUrl } from "./curl-url.js";
import { unsendable } from "./problems.js";
import { checkDestination, type HttpSettings, requestStep } from "./request-step.js";

/** A request of a block, and the response that the block shows after it. */
export interface RawExchange {
  readonly request: MappedText;
  readonly response?: MappedText;
}

/** Throws a ProblemError. */
export function rawExchanges(block: MappedText): RawExchange[] {
  const spans: { start: number; response?: number; end?: number }[] = [];
  for (const { 0: line, index } of block.text.matchAll(/^.+/gm)) {
    const open = spans.at(-1);
    const [, method, target = "", version] = REQUEST_LINE.exec(line.trim().slice(0, 10_000)) ?? [];
    if (STATUS_LINE.test(line.trim())) {
      if (open) open.response ??= index;
    } else if (
      method &&
      (version || !open || (/^(?:GET|PUT|POST|DELETE|HEAD|PATCH)$/.test(method) && /^(?:\/|http)/.test(target)))
    ) {
      if (open) open.end ??= index;
      spans.push({ start: index });
    } else if (open && line.startsWith("###")) open.end ??= index;
  }
  if (spans.length > LIMITS.commandsPerSnippet)
    throw unsendable(
      block.locate(0),
      `it has more than the limit of ${counted(LIMITS.commandsPerSnippet, "request")}.`,
    );
  const exchanges = spans.map(({ start, response, end = block.text.length }) => ({
    request: block.slice(start, Math.min(response ?? end, end)),
    response: response === undefined ? undefined : block.slice(response, Math.max(response, end)),
  }));
  if (
    exchanges.length > 1 &&
    exchanges.every(({ request, response }) => !response && /^(?!.* HTTP\/).*\n$/.test(request.text))
  )
    throw unsendable(block.locate(0), "a template: it is a list of endpoints.");
  return exchanges;
}

/** Throws a ProblemError. */
export function rawRequest(text: MappedText, settings: HttpSettings): RequestStep {
  const at = text.locate(text.text.search(/\S/));
  const { firstLine, headers, rest } = readHead(text);
  const [, method = "", written = ""] = REQUEST_LINE.exec(firstLine) ?? [];
  const host = headers.find(({ name }) => name === "host")?.text;
  const url = splitUrl(written);
  const destination = !written.startsWith("/") ? url : host === undefined ? undefined : { authority: host };
  if (destination) checkDestination(destination, at, settings.hosts);
  const placeholder = placeholderInTarget(url.target);
  if (placeholder) throw unsendable(at, `a template: its path holds ${placeholder}`);
  if (headers.some(({ name, text: value }) => name === "transfer-encoding" && value === "chunked"))
    throw unsendable(at, "its body is written in chunks, which docs-test does not read.");
  const type = headers.find(({ name }) => name === "content-type")?.text ?? "";
  return requestStep(
    {
      at,
      method,
      url: destination,
      target: url.target,
      headers,
      body: bodyOf(rest.text, type),
      reading: { select: [] },
    },
    settings,
  );
}

/** The line break after a body belongs to the page, unless the body is made of lines. */
function bodyOf(written: string, contentType: string): Buffer | undefined {
  const text = written.trimEnd();
  if (text === "") return undefined;
  if (/^multipart\//i.test(contentType)) return Buffer.from(`${text}\n`.replaceAll("\n", "\r\n"));
  return Buffer.from(/ndjson/i.test(contentType) || /^\{.*\}\n\{/.test(text) ? `${text}\n` : text);
}
