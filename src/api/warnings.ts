import type { HttpRequest } from "../http/message.js";

const HEADER = /^299 \S+ "(.*?)"(?: "\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT")?$/s;

/** The server escapes non-ASCII characters with `%`, but not `%` itself, so a `Warning` header has two readings. */
export function readWarning(header: string): [decoded: string, plain: string] {
  const plain = (HEADER.exec(header)?.[1] ?? header).replace(/\\(["\\])/g, "$1");
  return [
    plain.replace(/(?:%[\dA-F]{2})+/g, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString()),
    plain,
  ];
}

/** The Gradle plugin lets these pass: in their editions nearly every page would have had them. */
const IGNORED_BY_THE_PLUGIN =
  /^(\[types removal\]|\[_data_frame\/transforms\/\] is deprecated|Legacy index templates are deprecated)/;

/** These come with every response, whatever was asked. */
const ABOUT_THE_CLUSTER =
  /^(Elasticsearch built-in security features are not enabled|Your license (will expire|expire[sd]|has expired))/;

/** These list things of the cluster. They are about the request only if it names one of them. */
const ABOUT_NAMED_THINGS = [
  /^this request accesses (?:system indices|aliases with names reserved for system indices): \[([^\]]*)\]/,
  /^\[((?!index\.)[\w.-]+)\] setting was deprecated in /,
];

/** Whether a warning fails a request that does not expect it. A page may expect any warning. */
export function isFailingWarning(text: string, { target, body = "" }: HttpRequest): boolean {
  if (IGNORED_BY_THE_PLUGIN.test(text) || ABOUT_THE_CLUSTER.test(text)) return false;
  const names = ABOUT_NAMED_THINGS.flatMap((pattern) => pattern.exec(text)?.[1]?.split(", ") ?? []);
  // A setting may be written as nested keys, and an index by its alias or a pattern, so one word of its name will do.
  const keyword = (name: string): string =>
    (name.startsWith(".") ? /^\.\w*/.exec(name) : /[^.]*$/.exec(name))?.[0] ?? name;
  return names.length === 0 || names.map(keyword).some((word) => target.includes(word) || body.includes(word));
}
