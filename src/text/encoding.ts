import { isUtf8 } from "node:buffer";
import { ProblemError } from "./problem.js";
import type { Encoding, SourceFile } from "./source-file.js";

const MARKS: readonly (readonly [Encoding, Buffer])[] = [
  ["utf-8", Buffer.from([0xef, 0xbb, 0xbf])],
  ["utf-16le", Buffer.from([0xff, 0xfe])],
  ["utf-16be", Buffer.from([0xfe, 0xff])],
];

/** Reads UTF-8 and UTF-16. Bytes of a legacy code page do not say which one it is, so they are refused. */
export function decode(name: string, bytes: Buffer): SourceFile {
  const marked = MARKS.find(([, mark]) => bytes.subarray(0, mark.length).equals(mark));
  const encoding = marked?.[0] ?? unmarkedEncoding(bytes);
  const content = bytes.subarray(marked?.[1].length ?? 0);
  const text = encoding === "utf-8" ? decodeUtf8(name, content) : decodeUtf16(name, content, encoding);
  const zero = text.indexOf("\0");
  if (zero >= 0) {
    throw problemErrorAt(name, text, zero, "this file holds NUL bytes: it is binary, or UTF-32. Save it as UTF-8.");
  }
  return { name, text, encoding, byteOrderMark: marked !== undefined };
}

/** Good only for the ASCII in a file of a legacy code page. */
export function decodeAsLatin1(name: string, bytes: Buffer): SourceFile {
  return decode(name, bytes.includes(0) ? bytes : Buffer.from(bytes.toString("latin1")));
}

/** The bytes of `text`, saved the way `source` was. */
export function encodeLike(source: SourceFile, text: string): Buffer {
  const marked = source.byteOrderMark ? `\ufeff${text}` : text;
  if (source.encoding === "utf-8") return Buffer.from(marked);
  const bytes = Buffer.from(marked, "utf16le");
  return source.encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** UTF-16 without a mark shows by the zero byte beside each ASCII character. */
function unmarkedEncoding(bytes: Buffer): Encoding {
  const sample = bytes.subarray(0, 4096);
  if (!sample.includes(0)) return "utf-8";
  let even = 0;
  let odd = 0;
  sample.forEach((byte, index) => {
    if (byte === 0 && index % 2 === 0) even++;
    else if (byte === 0) odd++;
  });
  if (Math.max(even, odd) < sample.length / 16) return "utf-8";
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf8(name: string, bytes: Buffer): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  const message =
    "this line is not UTF-8: the file looks like Windows-1252 or another legacy encoding. Save it as UTF-8.";
  throw problemErrorAt(name, text, text.indexOf("\ufffd"), message);
}

function decodeUtf16(name: string, bytes: Buffer, encoding: Encoding): string {
  if (bytes.length % 2 !== 0) {
    throw problemErrorAt(name, "", 0, "this file looks like UTF-16, and ends in half a character. Save it as UTF-8.");
  }
  return (encoding === "utf-16be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
}

function problemErrorAt(file: string, text: string, offset: number, message: string): ProblemError {
  return new ProblemError({ file, line: text.slice(0, offset).split(/\r\n?|\n/).length }, "bad-encoding", message);
}
