import { printable, shellWord } from "../../text/terminal.js";
import type { Destination } from "../destination.js";
import type { Format } from "../format.js";
import type { Call } from "../transcript.js";

/** Windows allows a command line no more than 32 KB, and Linux one argument 128 KB. */
const LONGEST_ARGUMENT = 30_000;

const CREDENTIALS = {
  password: '-u "$DOCS_TEST_USERNAME:$DOCS_TEST_PASSWORD"',
  "api-key": '-H "authorization: ApiKey $DOCS_TEST_API_KEY"',
  "id-and-key": `-H "authorization: ApiKey $(printf %s "$DOCS_TEST_API_KEY" | base64 | tr -d '\\n')"`,
} as const;

export const curlFormat: Format = { comment, call };

/** An interactive zsh does not know comments, so one that would do something there is quoted too. */
function comment(line: string): string {
  const isInert = !/[$`!;|&<>()\\']/.test(line) && line.split('"').length % 2 === 1;
  return `# ${isInert ? line : shellWord(line)}`;
}

function call(request: Call, { url, credentials, customCa, headers: configured }: Destination): string {
  const { method, target, headers = {}, body, bytes, isVerbatim, followsRedirects } = request;
  const isPiped =
    body !== undefined &&
    (bytes !== undefined ||
      body.startsWith("@") ||
      Buffer.byteLength(body) > LONGEST_ARGUMENT ||
      printable(body) !== body);
  const command = [
    `curl -sS -g -w '\\n' ${followsRedirects ? "-L " : ""}${methodFlags(method, body !== undefined)} ${shellWord(url + target)}`,
    ...(credentials && headers.authorization === undefined ? [CREDENTIALS[credentials]] : []),
    ...(customCa ? ['--cacert "$DOCS_TEST_CA_CERT"'] : []),
    ...Object.entries(configured).flatMap(([name, value]) =>
      name in headers ? [] : [`-H ${withVariables(`${name}: ${value}`)}`],
    ),
    ...(isVerbatim && body !== undefined && !("content-type" in headers) ? ["-H content-type:"] : []),
    ...Object.entries(headers).map(
      ([name, value]) => `-H ${shellWord(value.trim() === "" ? `${name};` : `${name}: ${value}`)}`,
    ),
    ...(body === undefined ? [] : [`--data-binary ${isPiped ? "@-" : shellWord(body)}`]),
  ].join(" \\\n  ");
  return isPiped ? `printf %b ${shellWord(bytes ? octal(bytes) : forPrintf(body))} |\n  ${command}` : command;
}

/** One shell word, in which only `${NAME}` is expanded. */
function withVariables(text: string): string {
  const parts = text.split(/(\$\{\w+\})/);
  return parts.map((part, index) => (index % 2 === 1 ? `"${part}"` : part && shellWord(part))).join("");
}

function octal(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => `\\0${byte.toString(8).padStart(3, "0")}`).join("");
}

/** After `-X HEAD` curl waits for a body, and `--head` cannot send one. */
function methodFlags(method: string, hasBody: boolean): string {
  if (method !== "HEAD") return `-X ${method}`;
  return hasBody ? "-X HEAD -i --ignore-content-length -H 'connection: close'" : "--head";
}

/** For `printf %b`, with the bytes of whatever a terminal or a CI runner would act on in octal. */
function forPrintf(text: string): string {
  return text
    .replaceAll("\\", "\\\\")
    .replace(/#(?=#)|[^\n -~]/gu, (character) =>
      character === "#" || printable(character) !== character ? octal(Buffer.from(character)) : character,
    );
}
