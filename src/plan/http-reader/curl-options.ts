import { distance } from "fastest-levenshtein";
import type { ProblemError } from "../../text/problem.js";
import { isAnagram, pastedCharacterNote, shortened } from "../../text/wording.js";
import { broken, unsendable } from "./problems.js";
import type { Argument } from "./shell.js";

/** An option by its long name, with its value if it takes one. A URL counts as `url`. */
export interface Option extends Argument {
  readonly name: string;
}

/** Each is `LONG` or `LONG/SHORT`, with `=` after it if it takes a value. */
const READ = `
  url= request/X= header/H= user/u= user-agent/A= referer/e= cookie/b= range/r= oauth2-bearer=
  data/d= data-ascii= data-binary= data-raw= data-urlencode= json= form/F= form-string= upload-file/T= url-query=
  get/G head/I globoff/g path-as-is location/L location-trusted post301 post302 post303 fail/f
  no-buffer/N max-time/m= output/o= remote-name/O remote-name-all write-out/w=`;

/** They change what curl prints or saves, or how it connects, and not the request. */
const IGNORED = `
  silent/s show-error/S verbose/v include/i show-headers progress-bar/# no-progress-meter styled-output
  no-styled-output dump-header/D= trace= trace-ascii= trace-time stderr= cookie-jar/c= create-dirs output-dir=
  remote-header-name/J remote-time/R fail-with-body fail-early compressed raw disable/q basic anyauth
  insecure/k cacert= capath= ca-native cert/E= cert-type= key= key-type= pass= ciphers= ssl-no-revoke proto=
  tlsv1/1 tlsv1.0 tlsv1.1 tlsv1.2 tlsv1.3 tls-max= http1.0/0 http1.1 http2 http2-prior-knowledge http3 ipv4/4 ipv6/6
  connect-timeout= retry= retry-delay= retry-max-time= retry-connrefused retry-all-errors max-redirs= limit-rate=
  keepalive-time= no-keepalive tcp-nodelay expect100-timeout= speed-limit/Y= speed-time/y= noproxy= ftp-port/P=`;

const REFUSED: readonly (readonly [options: string, reason: string])[] = [
  [
    "proxy/x= preproxy= proxy-user/U= proxytunnel/p socks4= socks4a= socks5= socks5-hostname= resolve= connect-to= " +
      "unix-socket= abstract-unix-socket= doh-url= interface= request-target=",
    "could lead it away from the server under test",
  ],
  ["digest ntlm negotiate aws-sigv4= netrc/n netrc-file= netrc-optional", "signs in in a way that docs-test does not"],
  [
    "config/K= next/: time-cond/z= continue-at/C= parallel/Z variable= etag-compare= etag-save= crlf append/a",
    "is not one that docs-test reads",
  ],
  ["help/h version/V manual/M", "sends no request"],
];

interface Known {
  readonly name: string;
  readonly letter?: string;
  readonly takesValue: boolean;
  readonly refusal?: string;
}

const KNOWN = [[READ], [IGNORED], ...REFUSED].flatMap(([options = "", refusal]) =>
  Array.from(
    options.matchAll(/([\w.-]+)(?:\/(.))?(=)?/g),
    ([, name = "", letter, equals]): Known => ({ name, letter, takesValue: equals !== undefined, refusal }),
  ),
);

export function isOption(word: string): boolean {
  return KNOWN.some(({ name, letter }) => word === `--${name}` || (letter && word.startsWith(`-${letter}`)));
}

/**
 * Reads arguments as curl does. Throws a ProblemError for those that curl refuses. `refusal` is about the first option
 * that docs-test refuses: it waits, since the command may turn out to be broken.
 */
export function readOptions(args: readonly Argument[]): { options: Option[]; refusal?: ProblemError } {
  const options: Option[] = [];
  let refusal: ProblemError | undefined;
  const rest = args.toReversed();
  for (let word = rest.pop(); word; word = rest.pop()) {
    const { text, at } = word;
    if (/^[–—−“”‘’]/.test(text))
      throw broken(at, `curl cannot read ${shortened(text, 40)}.${pastedCharacterNote(text)}`);
    if (text === "--")
      options.push(
        ...rest
          .splice(0)
          .map((url) => ({ ...url, name: "url" }))
          .reverse(),
      );
    else if (!/^-./.test(text)) options.push({ ...word, name: "url" });
    else {
      for (const [known, attached] of text.startsWith("--") ? [[longOption(word), ""] as const] : shortOptions(word)) {
        const value = !known.takesValue ? { text: "", at } : attached ? { ...word, text: attached } : rest.pop();
        if (!value) throw broken(at, `${text} needs a value, and none follows it on its line.`);
        if (/^[“”‘’]/.test(value.text))
          throw broken(value.at, `its quotes are not a shell's.${pastedCharacterNote(value.text)}`);
        if (known.refusal) refusal ??= unsendable(at, `its option --${known.name} ${known.refusal}.`);
        options.push({ ...value, name: known.name });
      }
    }
  }
  return { options, refusal };
}

function longOption({ text, at, unknown }: Argument): Known {
  const written = text.slice(2);
  const longer = KNOWN.filter(({ name }) => name.startsWith(written));
  const known = longer.find(({ name }) => name === written) ?? (longer.length === 1 ? longer[0] : undefined);
  if (known) return known;
  const [before] = written.split("=", 1);
  // Only the newest releases of curl take --name=value.
  if (KNOWN.some(({ name }) => name === before))
    throw unsendable(
      at,
      `most releases of curl do not read ${shortened(text, 40)}. Put a space in the place of the =.`,
    );
  const isNear = ({ name }: Known): boolean => distance(name, written) === 1 || isAnagram(name, written);
  const meant = written.length > 3 && written.length < 30 && !/\d/.test(written) ? KNOWN.find(isNear) : undefined;
  if (meant) throw broken(at, `curl has no option ${text}. Did you mean --${meant.name}?`);
  throw unsendable(at, unknown ?? `its option ${shortened(text, 40)} is not one that docs-test reads.`);
}

/** `-sSXPUT` is three options. The first that takes a value gets the rest of the word. */
function shortOptions({ text, at, unknown }: Argument): (readonly [Known, string])[] {
  const found: (readonly [Known, string])[] = [];
  // Each of these would be read as a letter with a value: -header as -h, -request as -r.
  if (text.length > 4 && KNOWN.some(({ name }) => text === `-${name}`))
    throw broken(at, `${text} has lost a dash. Write -${text}.`);
  for (let index = 1; index < text.length; index++) {
    const known = KNOWN.find(({ letter }) => letter === text[index]);
    if (!known) throw unsendable(at, unknown ?? `its option ${shortened(text, 40)} is not one that docs-test reads.`);
    found.push([known, text.slice(index + 1)]);
    if (known.takesValue) break;
  }
  return found;
}
