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

function call({ method, target, headers = {}, body }: Call, { url, credentials, customCa }: Destination): string {
  const isPiped = body !== undefined && (Buffer.byteLength(body) > LONGEST_ARGUMENT || printable(body) !== body);
  const command = [
    `curl -sS -g -w '\\n' ${methodFlags(method, body !== undefined)} ${shellWord(url + target)}`,
    ...(credentials && headers.authorization === undefined ? [CREDENTIALS[credentials]] : []),
    ...(customCa ? ['--cacert "$DOCS_TEST_CA_CERT"'] : []),
    ...Object.entries(headers).map(
      ([name, value]) => `-H ${shellWord(value.trim() === "" ? `${name};` : `${name}: ${value}`)}`,
    ),
    ...(body === undefined ? [] : [`--data-binary ${isPiped ? "@-" : shellWord(body)}`]),
  ].join(" \\\n  ");
  return isPiped ? `printf %b ${shellWord(forPrintf(body))} |\n  ${command}` : command;
}

/** After `-X HEAD` curl waits for a body, and `--head` cannot send one. */
function methodFlags(method: string, hasBody: boolean): string {
  if (method !== "HEAD") return `-X ${method}`;
  return hasBody ? "-X HEAD -i --ignore-content-length -H 'connection: close'" : "--head";
}

/** For `printf %b`, with the bytes of whatever a terminal or a CI runner would act on in octal. */
function forPrintf(text: string): string {
  const octal = (character: string): string =>
    Array.from(Buffer.from(character), (byte) => `\\0${byte.toString(8).padStart(3, "0")}`).join("");
  return text
    .replaceAll("\\", "\\\\")
    .replace(/#(?=#)|[^\n -~]/gu, (character) =>
      character === "#" || printable(character) !== character ? octal(character) : character,
    );
}
