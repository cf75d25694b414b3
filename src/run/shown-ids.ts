import type { HttpRequest } from "../http/message.js";
import type { Node } from "../json/node.js";
import { isList, isMap, isNumber, type Value } from "../json/value.js";

/** An id that a result shows, and the one that the server made in its place. */
interface Alias {
  readonly shown: string;
  readonly real: string;
  /** The key that it was shown under, and the last segment of the path of the request that made it. */
  readonly key: string;
  readonly collection: string;
}

interface Sent {
  readonly request: HttpRequest;
  readonly before?: Sent;
}

const ID_KEY = /(^|[_.-])(u?u?ids?|token|key|cursor|accessor|task|lease|node|nonce|secret)$/i;
const CAMEL_ID_KEY = /[a-z](Id|ID|Token|Key)s?$/;
/** Nothing in it needs an escape in JSON or in a header. */
const ID_TEXT = /^[\w.:+/=~@-]{1,4096}$/;
const DATE = /^\d{4}-\d\d-\d\d/;
/** A shorter id, such as 7, may stand in a request for anything. */
const DISTINCTIVE_LENGTH = 8;
const MOST_ALIASES = 1000;

/** Whether a text could be nothing but an id, whatever its key. */
export function isOpaqueId(text: string): boolean {
  const isMixed = /\d/.test(text) ? /[a-z]/i.test(text) : /[a-z][A-Z].*[a-z][A-Z].*[a-z][A-Z]/.test(text);
  const isWords = /^[a-z]+([-_.][a-z]+|[-_.]?\d{1,6})*$/.test(text);
  return (
    text.length >= 16 && ID_TEXT.test(text) && isMixed && !isWords && !DATE.test(text) && !/^(\w+:\/)?\//.test(text)
  );
}

export function isIdKey(key: string): boolean {
  return ID_KEY.test(key) || CAMEL_ID_KEY.test(key);
}

/** A page shows the ids of its writer's run. A reader who follows it uses those of their own, and so does a test. */
export class ShownIds {
  private aliases: readonly Alias[] = [];
  private sent?: Sent;

  copy(): ShownIds {
    return Object.assign(new ShownIds(), this);
  }

  /** The request to send for one that the page writes. */
  inRequest(written: HttpRequest): HttpRequest {
    this.sent = { request: written, before: this.sent };
    return this.aliases.reduce(replacedIn, written);
  }

  /** A later result may repeat an id too, where it is compared. */
  inResult(node: Node): Node {
    if (this.aliases.length === 0) return node;
    if (node.kind === "list") return { ...node, items: node.items.map((item) => this.inResult(item)) };
    if (node.kind === "map") {
      const entries = node.entries.map((entry) => ({
        ...entry,
        key: this.inText(entry.key),
        value: this.inResult(entry.value),
      }));
      return { ...node, entries };
    }
    return node.kind === "value" && typeof node.value === "string" ? { ...node, value: this.inText(node.value) } : node;
  }

  /** Takes in a result as the page writes it, and the response that it stands for. */
  learn(shown: Node, real: Value | undefined, key = ""): void {
    if (shown.kind === "map" && isMap(real)) {
      for (const entry of shown.entries) this.learn(entry.value, real.get(entry.key), entry.key);
    } else if (shown.kind === "list" && isList(real)) {
      for (const [index, item] of shown.items.entries()) {
        if (item.kind === "any") break;
        this.learn(item, real[index], key);
      }
    } else if (shown.kind === "value" && !shown.reference) {
      for (const pair of idsIn(textOf(shown.value), textOf(real), key)) this.add(...pair, key);
    }
  }

  private add(shown: string, real: string, key: string): void {
    const path = this.sent?.request.target.split("?")[0] ?? "";
    const alias = { shown, real, key, collection: path.split("/").findLast(Boolean) ?? "" };
    const others = this.aliases.filter((other) => other.shown !== shown);
    // An id that the page gave in a request is the page's own, and a result that shows another one is wrong.
    const isGiven = (id: string): boolean => {
      for (let link = this.sent; link; link = link.before)
        if (replacedIn(link.request, { ...alias, shown: id, real: "" }) !== link.request) return true;
      return false;
    };
    if (others.length === this.aliases.length && (others.length >= MOST_ALIASES || isGiven(shown) || isGiven(real)))
      return;
    this.aliases = [...others, alias];
  }

  private inText(text: string): string {
    return this.aliases.reduce(
      (sofar, { shown, real }) => (isDistinctive(shown) ? replaceWord(sofar, shown, real) : sofar),
      text,
    );
  }
}

function textOf(value: Value | undefined): string {
  return typeof value === "string" ? value : isNumber(value) ? value.value : "";
}

/** The ids in which two values differ: the whole of them, or segments of a link. */
function idsIn(shown: string, real: string, key: string): (readonly [shown: string, real: string])[] {
  if (shown === real || !ID_TEXT.test(shown) || !ID_TEXT.test(real)) return [];
  if (isIdKey(key) || isOpaqueId(real)) return [[shown, real]];
  const [written, made] = [shown.split("/"), real.split("/")];
  return written.length === made.length
    ? written.flatMap((part, at) =>
        part !== made[at] && isOpaqueId(made[at] ?? "") ? [[part, made[at] ?? ""] as const] : [],
      )
    : [];
}

function isDistinctive(id: string): boolean {
  return id.length >= DISTINCTIVE_LENGTH;
}

function escaped(text: string): string {
  return text.replace(/[^\w]/g, "\\$&");
}

function replaceWord(text: string, word: string, by: string, after = "(?<![\\w-])"): string {
  return text.includes(word)
    ? text.replace(new RegExp(`(${after})${escaped(word)}(?![\\w-])`, "g"), (_, lead) => lead + by)
    : text;
}

/** The same object, if the request does not hold the id. */
function replacedIn(request: HttpRequest, { shown, real, key, collection }: Alias): HttpRequest {
  // A short id counts only where its place says what it is: /sightings/7, or sighting_id=7.
  const names = [
    `${escaped(collection.replace(/e?s$/, ""))}e?[_-]?[iI][dD]`,
    ...(/^_?id$/i.test(key) ? [] : [escaped(key)]),
  ];
  const place = isDistinctive(shown)
    ? undefined
    : `/${escaped(collection)}/|\\b(?:${names.join("|")})(?:=|"\\s*:\\s*"?)`;
  const inText = (text: string): string => replaceWord(text, shown, real, place);
  const target = [shown, encodeURIComponent(shown)].reduce(
    (sofar, spelling) =>
      sofar === request.target ? replaceWord(sofar, spelling, encodeURIComponent(real), place) : sofar,
    request.target,
  );
  const body = request.body && inText(request.body);
  const headers = Object.entries(request.headers ?? {}).map(([name, value]) => [name, inText(value)] as const);
  const isSame =
    target === request.target &&
    body === request.body &&
    headers.every(([name, value]) => request.headers?.[name] === value);
  return isSame ? request : { ...request, target, body, headers: Object.fromEntries(headers) };
}
