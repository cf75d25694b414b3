import { convertRequests, type ParsedRequest, parseRequests } from "@elastic/request-converter";
import { parseValue } from "../json/parse-value.js";
import { isList, isMap, isNumber, toJson, type Value } from "../json/value.js";
import type { Call } from "./transcript.js";

export interface JsonStyle {
  /** The converter's name for the language. */
  readonly language: "python" | "javascript" | "php" | "ruby";
  /** A literal on one line, in which nothing is interpolated. */
  string(text: string): string;
}

/** The converter's parser recurses for each line. */
const LONGEST_BODY = 50_000;
const MASK = "masked-text-";
const PLAIN = /^[A-Za-z_*][\w*,.-]*$/;
/** Names that become a Python call's keywords, but for `from` and `if`, which the converter renames. */
const ARGUMENT =
  /^(?!(?:and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|global|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield|body|__proto__)$)[a-z_][a-z\d_]*$/;

/**
 * The call of the client's own method for a request, or undefined if the converter cannot make a faithful one.
 * The converter escapes too little, and rewrites numbers and what looks like a comment. So it sees only plain
 * words: all else is masked on the way in, and spelled out here on the way back.
 */
export async function namedCall(call: Call, spelling: JsonStyle): Promise<string | undefined> {
  const { headers = {}, body = "" } = call;
  const hasOwnHeaders = Object.entries(headers).some((header) => header.join() !== "content-type,application/json");
  if (hasOwnHeaders || body.length > LONGEST_BODY) return undefined;
  try {
    const masks = new Masks(spelling);
    const source = masks.request(call);
    const [request, second] = await parseRequests(source);
    if (!request || second || !masks.faithful || !fitsMethod(request, call)) return undefined;
    const code = String(await convertRequests(source, spelling.language, {}));
    const expression = /^(?:const )?\$?resp(?:onse)? =\s+(.*?);?$/s.exec(code.trim())?.[1];
    return expression && masks.removeFrom(expression);
  } catch {
    // It throws plain Errors, for an API that it does not know as for anything else.
    return undefined;
  }
}

function fitsMethod({ request, params, query = {}, body }: ParsedRequest, { ndjson }: Call): boolean {
  const kind = request?.body.kind;
  if (body !== undefined && (kind === "no_body" || typeof body !== "object" || Array.isArray(body) !== ndjson))
    return false;
  const names = [params, query, (kind === "properties" && body) || {}].flatMap((named) => Object.keys(named));
  return names.every((name) => ARGUMENT.test(name)) && new Set(names).size === names.length;
}

class Masks {
  private readonly literals: string[] = [];
  /** Nothing in the request is beyond the language's own objects and numbers. */
  faithful = true;

  constructor(private readonly spelling: JsonStyle) {}

  /** As console text. */
  request({ method, target, body = "" }: Call): string {
    const [path = "", query = ""] = target.split("?");
    const segments = path.split("/").map((segment) => segment && this.text(decodeURIComponent(segment)));
    const parameters = [...new URLSearchParams(query)];
    this.faithful = new Map(parameters).size === parameters.length && parameters.every(([name]) => ARGUMENT.test(name));
    const pairs = parameters.map(
      ([name, value]) => `${name}=${value === "true" || value === "false" ? value : this.text(value)}`,
    );
    const values = body.split("\n").flatMap((line) => (line === "" ? [] : [toJson(this.value(parseValue(line)))]));
    return [`${method} ${segments.join("/")}?${pairs.join("&")}`, ...values].join("\n");
  }

  /** Undefined unless each mask came back once, as a whole string. */
  removeFrom(code: string): string | undefined {
    const whole = new RegExp(`"${MASK}(\\d+)"`, "g");
    const found = Array.from(code.matchAll(whole), ([, index]) => index);
    const counts = [found.length, new Set(found).size, code.split(MASK).length - 1];
    if (counts.some((count) => count !== this.literals.length)) return undefined;
    return code.replace(whole, (_, index: string) => this.literals[Number(index)] ?? "");
  }

  private value(value: Value): Value {
    if (typeof value === "string") return this.text(value);
    if (isList(value)) return value.map((item) => this.value(item));
    if (isMap(value)) return new Map(Array.from(value, ([key, item]) => [this.key(key), this.value(item)]));
    if (!isNumber(value) || String(Number(value.value)) === value.value) return value;
    if (this.spelling.language === "javascript") this.faithful = false;
    return this.mask(value.value);
  }

  private key(key: string): string {
    // JavaScript moves numeric keys to the front, and PHP may take them for a list.
    if (/^\d+$|^__proto__$/.test(key)) this.faithful = false;
    return this.text(key);
  }

  private text(text: string): string {
    const isPlain = PLAIN.test(text) && !text.includes(MASK) && !["true", "false", "null"].includes(text);
    // The converter looks strings up in an object of its own, where it would find "constructor".
    return isPlain && !(text in Object.prototype) ? text : this.mask(this.spelling.string(text));
  }

  private mask(literal: string): string {
    return `${MASK}${this.literals.push(literal) - 1}`;
  }
}
