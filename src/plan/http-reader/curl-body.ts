import { digest } from "../../text/digest.js";
import { shortened } from "../../text/wording.js";
import type { Option } from "./curl-options.js";
import { percentEncoded } from "./curl-url.js";
import { broken, unsendable } from "./problems.js";
import type { Invocation } from "./shell.js";

type Read = Invocation["read"];

export const DATA_OPTIONS = ["data", "data-ascii", "data-binary", "data-raw", "data-urlencode", "json"];
export const FORM_OPTIONS = ["form", "form-string"];

/** The body that `-d` and its relatives make. Throws a ProblemError. */
export function dataOf(options: readonly Option[], read: Read): Buffer {
  return Buffer.concat(
    options.flatMap((option, index) => {
      const separator = index > 0 && option.name !== "json" ? "&" : "";
      return [Buffer.from(separator), pieceOf(option, read)];
    }),
  );
}

function pieceOf(option: Option, read: Read): Buffer {
  const { name, text, at } = option;
  if (name === "data-urlencode") return Buffer.from(urlEncoded(option, read));
  if (name === "data-raw" || !text.startsWith("@")) return Buffer.from(text);
  const bytes = read(text.slice(1), at);
  const dropsLineBreaks = name === "data" || name === "data-ascii";
  return dropsLineBreaks ? Buffer.from(bytes.filter((byte) => byte !== 10 && byte !== 13)) : bytes;
}

/** `content`, `=content`, `name=content`, `@file` or `name@file`. */
export function urlEncoded({ text, at }: Option, read: Read): string {
  const mark = text.includes("=") ? text.indexOf("=") : text.indexOf("@");
  const rest = text.slice(mark + 1);
  const content = text[mark] === "@" ? read(rest, at) : Buffer.from(rest);
  return (mark > 0 ? `${text.slice(0, mark)}=` : "") + percentEncoded(content, /[\w.~ -]/).replaceAll(" ", "+");
}

/** All that curl knows. */
const TYPES_BY_EXTENSION: Readonly<Record<string, string>> = {
  gif: "image/gif",
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  png: "image/png",
  svg: "image/svg+xml",
  txt: "text/plain",
  htm: "text/html",
  html: "text/html",
  pdf: "application/pdf",
  xml: "application/xml",
};

/**
 * The body that `-F` makes, where `headers` are those of `-H`. The boundary is curl's in form, but the same in each
 * run. Throws a ProblemError.
 */
export function formOf(
  options: readonly Option[],
  headers: readonly Option[],
  read: Read,
): { bytes: Buffer; boundary: string } {
  const type = headers.find(({ text }) => /^content-type:\s*\S/i.test(text))?.text;
  const disposition = !type || /:\s*multipart\/form-data\s*(;|$)/i.test(type) ? "form-data" : "attachment";
  const parts = options.map((option) => partOf(option, disposition, read));
  const boundary = "-".repeat(24) + digest(Buffer.concat(parts).toString("latin1"));
  const framed = parts.flatMap((part) => [Buffer.from(`--${boundary}\r\n`), part, Buffer.from("\r\n")]);
  return { boundary, bytes: Buffer.concat([...framed, Buffer.from(`--${boundary}--\r\n`)]) };
}

function partOf({ name: option, text, at }: Option, disposition: string, read: Read): Buffer {
  const equals = text.indexOf("=");
  if (equals < 0) throw broken(at, `a form field is NAME=VALUE, and ${shortened(text, 40)} is not.`);
  const written = text.slice(equals + 1);
  const field = option === "form" ? readField(written) : { source: "", value: written };
  if (!field) throw unsendable(at, `docs-test does not read the form field ${shortened(text, 40)}.`);
  const isUpload = field.source === "@";
  const filename = field.filename ?? (isUpload ? field.value.split("/").at(-1) : undefined);
  const [, extension = ""] = /\.(\w+)$/.exec(filename?.toLowerCase() ?? "") ?? [];
  const usualType = Object.hasOwn(TYPES_BY_EXTENSION, extension) ? TYPES_BY_EXTENSION[extension] : undefined;
  const type = field.type ?? usualType ?? (isUpload && field.value !== "-" ? "application/octet-stream" : undefined);
  const quoted = (value: string): string => `"${value.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const names = `name=${quoted(text.slice(0, equals))}${filename === undefined ? "" : `; filename=${quoted(filename)}`}`;
  const head = `Content-Disposition: ${disposition}; ${names}\r\n${type ? `Content-Type: ${type}\r\n` : ""}\r\n`;
  return Buffer.concat([Buffer.from(head), field.source ? read(field.value, at) : Buffer.from(field.value)]);
}

interface Field {
  /** `@` for a file to upload, `<` for text from a file, or "". */
  readonly source: string;
  readonly value: string;
  readonly type?: string;
  readonly filename?: string;
}

/** `value`, `"value"`, `@file` or `<file`, and then `;type=` and `;filename=`. */
function readField(written: string): Field | undefined {
  const [whole = "", source = "", quoted, bare = ""] =
    /^([@<]?)(?:"((?:\\.|[^\\"])*)"(?=;|$)|([^;]*))/s.exec(written) ?? [];
  const settings = new Map<string, string>();
  for (const setting of written.slice(whole.length).split(";").slice(1)) {
    const [, name, value = ""] = /^ *(type|filename)="?([^"]*)"?$/.exec(setting) ?? [];
    if (!name) return undefined;
    settings.set(name, value);
  }
  const value = quoted?.replace(/\\(["\\])/g, "$1") ?? bare.trim();
  return { source, value, type: settings.get("type"), filename: settings.get("filename") };
}
