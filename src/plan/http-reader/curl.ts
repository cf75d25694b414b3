import { LIMITS } from "../../limits.js";
import { counted, shortened } from "../../text/wording.js";
import { CURL_DEFAULTS } from "../http/exchange.js";
import { isStandIn, placeholderIn, placeholderInTarget } from "../http/placeholders.js";
import type { RequestStep } from "../test.js";
import { DATA_OPTIONS, dataOf, FORM_OPTIONS, formOf, urlEncoded } from "./curl-body.js";
import { type Option, readOptions } from "./curl-options.js";
import { expandGlobs, splitUrl, type Url, withoutDotSegments } from "./curl-url.js";
import { isServerUnderTest } from "./hosts.js";
import { broken, unsendable } from "./problems.js";
import { checkDestination, type Header, type HttpSettings, requestStep } from "./request-step.js";
import type { Invocation } from "./shell.js";

/** The requests that one run of `curl` sends. Throws a ProblemError. */
export function curlRequests(invocation: Invocation, settings: HttpSettings): RequestStep[] {
  const { options, refusal } = readOptions(invocation.args);
  const command = new CurlCommand(options, invocation, settings);
  command.noteDownloads();
  if (refusal && !command.has("url")) throw refusal;
  command.checkArguments();
  if (refusal) throw refusal;
  return command.requests();
}

class CurlCommand {
  constructor(
    private readonly options: readonly Option[],
    private readonly invocation: Invocation,
    private readonly settings: HttpSettings,
  ) {}

  private all(...names: readonly string[]): Option[] {
    return this.options.filter(({ name }) => names.includes(name));
  }

  private last(name: string): Option | undefined {
    return this.all(name).at(-1);
  }

  has(...names: readonly string[]): boolean {
    return this.all(...names).length > 0;
  }

  noteDownloads(): void {
    for (const { text } of this.all("output")) this.invocation.writes(text);
  }

  checkArguments(): void {
    const { at } = this.invocation;
    const urls = this.all("url");
    const gap = this.invocation.args.find(({ text }) => /^(?:\.\.\.|…|\[[^\]]*\]?)$/.test(text));
    if (gap && urls.some(({ text }) => text === gap.text)) throw unsendable(at, `a template: it holds ${gap.text}`);
    if (urls.length === 0) throw broken(at, "it has no URL. A line that goes on must end in a backslash.");
    for (const { text, at: place, unknown } of urls) {
      const { scheme, authority } = splitUrl(text);
      const mayBeUrl =
        scheme || unknown || placeholderIn(authority) || isServerUnderTest(authority, this.settings.hosts);
      if (urls.length > 1 && !mayBeUrl && !/^[\w-]+(?:\.[\w-]+)*(?::\d+|\.\w+)$/.test(authority)) {
        const cure = "Check the quotes, the dashes and the backslash before it.";
        throw broken(place, `curl takes \`${shortened(text.split("\n")[0] ?? "", 40)}\` for one more URL. ${cure}`);
      }
      if (!unknown && !placeholderIn(text) && /[\0- ]/.test(text))
        throw broken(place, "curl refuses a URL with a space or a line break in it. Write %20 for a space.");
      if (/^https?:(?!\/\/)|^https?:\/\/https?:|^https?\/\//i.test(text))
        throw broken(place, `${shortened(text, 40)} is not a URL.`);
    }
    const sendsData = this.has(...DATA_OPTIONS) && !this.has("get");
    if ([sendsData, this.has(...FORM_OPTIONS), this.has("upload-file"), this.has("head")].filter(Boolean).length > 1)
      throw broken(at, "curl takes only one of -d, -F, -T and -I.");
  }

  requests(): RequestStep[] {
    const { at, inBackground, select } = this.invocation;
    const urls = this.all("url").flatMap((option) => this.urlsOf(option));
    if (urls.length > LIMITS.commandsPerSnippet)
      throw unsendable(at, `it has more than the limit of ${counted(LIMITS.commandsPerSnippet, "URL")}.`);
    const sent = this.all("request", "upload-file", "url-query", ...DATA_OPTIONS, ...FORM_OPTIONS);
    for (const { unknown, at: place } of sent) if (unknown) throw unsendable(place, unknown);
    const { body, boundary, query } = this.payload();
    const seconds = Number(this.last("max-time")?.text);
    return urls.map(({ url, target, credentials }) =>
      requestStep(
        {
          at,
          method: this.last("request")?.text ?? this.impliedMethod(body),
          url,
          target: this.completed(target, query),
          headers: this.headers(credentials, boundary),
          body,
          reading: {
            followsRedirects: this.has("location", "location-trusted"),
            keepsMethod: this.has("request", "post301", "post302", "post303"),
            isStream: inBackground || this.has("no-buffer"),
            maxTimeMs: seconds > 0 ? seconds * 1000 : undefined,
            select,
            ...this.printing(),
          },
        },
        this.settings,
      ),
    );
  }

  private urlsOf({ text, at, unknown }: Option): { url: Url; target: string; credentials?: Option }[] {
    const url = splitUrl(text);
    const isUnknown = (part: string): boolean => unknown !== undefined && /[$`{(]|^$/.test(part);
    if (unknown && isUnknown(url.authority)) throw unsendable(at, unknown);
    checkDestination(url, at, this.settings.hosts);
    // Only the credentials may be unknown: the configuration can stand in for those.
    if (unknown && (isUnknown(url.target) || !isUnknown(url.credentials ?? "."))) throw unsendable(at, unknown);
    const placeholder = placeholderInTarget(url.target);
    if (placeholder) throw unsendable(at, `a template: its URL holds ${placeholder}`);
    const decoded = url.credentials?.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
      Buffer.from(escapes.replaceAll("%", ""), "hex").toString(),
    );
    const credentials =
      decoded === undefined
        ? undefined
        : { name: "user", text: decoded.includes(":") ? decoded : `${decoded}:`, at, unknown };
    return (this.has("globoff") ? [url.target] : expandGlobs(url.target, at)).map((target) => ({
      url,
      target,
      credentials,
    }));
  }

  private payload(): { body?: Buffer; boundary?: string; query?: string } {
    const { read } = this.invocation;
    const upload = this.last("upload-file");
    const data = this.has(...DATA_OPTIONS) ? dataOf(this.all(...DATA_OPTIONS), read) : undefined;
    const form = this.has(...FORM_OPTIONS) ? formOf(this.all(...FORM_OPTIONS), this.all("header"), read) : undefined;
    const parameters = this.all("url-query").map((option) =>
      option.text.startsWith("+") ? option.text.slice(1) : urlEncoded(option, read),
    );
    const inQuery = this.has("get") ? data?.toString() : undefined;
    if (inQuery !== undefined && /[\0- ]/.test(inQuery))
      throw broken(
        this.invocation.at,
        "-G puts its data in the URL, where curl refuses a space. Use --data-urlencode.",
      );
    return {
      body: upload ? read(upload.text, upload.at) : (form?.bytes ?? (inQuery === undefined ? data : undefined)),
      boundary: form?.boundary,
      query: inQuery ?? parameters.join("&"),
    };
  }

  private impliedMethod(body: Buffer | undefined): string {
    if (this.has("head")) return "HEAD";
    if (this.has("upload-file")) return "PUT";
    return body ? "POST" : "GET";
  }

  private completed(target: string, added = ""): string {
    const [, written = "", query = ""] = /^([^?]*)(.*)$/s.exec(target) ?? [];
    const path = this.has("path-as-is") ? written : withoutDotSegments(written);
    const upload = this.last("upload-file")?.text.split("/").at(-1) ?? "-";
    const name = path.endsWith("/") && upload !== "-" ? encodeURIComponent(Buffer.from(upload).toString()) : "";
    const separator = query === "" ? "?" : /[?&]$/.test(query) ? "" : "&";
    return path + name + query + (added && separator + added);
  }

  /** A header of `-H` takes the place of curl's own, and one with no value only removes that. */
  private headers(inUrl: Option | undefined, boundary: string | undefined): Header[] {
    const { at, read } = this.invocation;
    const isJson = this.has("json");
    const sendsData = this.has(...DATA_OPTIONS) && !this.has("get");
    const type = isJson ? "application/json" : boundary ? "multipart/form-data" : "application/x-www-form-urlencoded";
    const from = (name: string, option: Option | undefined, prefix = ""): Header[] =>
      option ? [{ ...option, name, text: prefix + option.text }] : [];
    const user = this.last("user") ?? inUrl;
    const cookies = this.all("cookie");
    const jar = cookies.find(({ text }) => text !== "" && !text.includes("="));
    if (jar) throw unsendable(jar.at, `it sends the cookies in ${shortened(jar.text, 40)}, and docs-test keeps none.`);
    const defaults = { ...CURL_DEFAULTS, ...(isJson && { accept: "application/json" }) };
    const own: Header[] = [
      ...Object.entries(defaults).flatMap(([name, text]) =>
        this.has(name) ? from(name, this.last(name)) : [{ name, text, at, isDefault: true }],
      ),
      ...(isJson || sendsData || boundary ? [{ name: "content-type", text: type, at, isDefault: true }] : []),
      ...(user ? [basicAuthorization(user)] : from("authorization", this.last("oauth2-bearer"), "Bearer ")),
      ...from("referer", this.last("referer")),
      ...from("range", this.last("range"), "bytes="),
      ...from("cookie", cookies[0] && { ...cookies[0], text: cookies.map(({ text }) => text).join(";") }),
    ];
    const written = this.all("header").flatMap((option) => {
      const { text, unknown } = option;
      const lines = text.startsWith("@") ? read(text.slice(1), option.at).toString().split(/\r?\n/) : [text];
      return lines.flatMap((line) => {
        const [, name, mark, value = ""] = /^([^:;]+)(:|;$)(.*)$/s.exec(line) ?? [];
        if (unknown && (!name || name.includes("$"))) throw unsendable(option.at, unknown);
        const removes = mark === ":" && value.trim() === "";
        return name ? [{ ...option, name: name.toLowerCase(), text: value.trim(), removes }] : [];
      });
    });
    return [
      ...own.filter(({ name, text }) => text !== "" && !written.some((header) => header.name === name)),
      ...written.filter(({ removes }) => !removes),
    ].map((header) =>
      boundary && header.name === "content-type" ? { ...header, text: `${header.text}; boundary=${boundary}` } : header,
    );
  }

  private printing(): { hidden?: string; printsStatus?: boolean } {
    const file = this.has("remote-name", "remote-name-all") ? "a file" : this.last("output")?.text;
    const format = this.last("write-out")?.text.replace(/\\n|\s/g, "") ?? "";
    const isSaved = file !== undefined && file !== "-";
    if (this.invocation.hidden) return { hidden: this.invocation.hidden };
    if (isSaved)
      return { hidden: `the response goes to ${file}`, printsStatus: /^%\{(?:http|response)_code\}$/.test(format) };
    return format === "" ? {} : { hidden: "-w adds to what curl prints" };
  }
}

function basicAuthorization({ text, at, unknown }: Option): Header {
  return {
    name: "authorization",
    text: `Basic ${Buffer.from(text).toString("base64")}`,
    at,
    unknown: unknown ?? (text.includes(":") ? undefined : "curl asks the reader for a password."),
    isStandIn: isStandIn(text),
  };
}
