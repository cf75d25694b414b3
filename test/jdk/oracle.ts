import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileJavaPattern, type Edit, PatternError } from "../../src/regex/java-pattern.js";
import { UnsupportedPatternError } from "../../src/regex/pattern-error.js";

export interface Case {
  readonly pattern: string;
  readonly comments: boolean;
  readonly text: string;
  readonly replacement: string;
}

export type Answer =
  | "invalid"
  | "crashed"
  | "refused"
  | { readonly found: string; readonly matches: boolean; readonly replaced: Replaced };
type Replaced = "invalid" | "refused" | { readonly text: string };

export function askJdk(cases: readonly Case[]): { readonly version: number; readonly answers: readonly Answer[] } {
  const java = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "java") : "java";
  const program = fileURLToPath(new URL("Oracle.java", import.meta.url));
  const input = cases.map((c) => `${c.comments},${[c.pattern, c.text, c.replacement].map(encode)}\n`).join("");
  const output = execFileSync(java, ["-XX:TieredStopAtLevel=1", program], { input, maxBuffer: 2 ** 29 });
  const [version, ...lines] = output.toString().trimEnd().split(/\r?\n/);
  return { version: Number(version), answers: lines.map(readAnswer) };
}

export function askTranslation({ pattern, comments, text, replacement }: Case): Answer {
  return orError(() => {
    const compiled = compileJavaPattern(pattern, { comments });
    const range = compiled.find(text);
    return {
      found: range ? `${range.start}-${range.end}` : "none",
      matches: compiled.matches(text),
      replaced: orError(() => ({ text: applyEdits(text, compiled.replacements(text, replacement)) })),
    };
  });
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const { start, end, parts } of edits) {
    result += text.slice(copied, start);
    for (const part of parts) result += typeof part === "string" ? part : text.slice(part.start, part.end);
    copied = end;
  }
  return result + text.slice(copied);
}

function orError<T>(work: () => T): T | "invalid" | "refused" {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    return error instanceof UnsupportedPatternError ? "refused" : "invalid";
  }
}

function readAnswer(line: string): Answer {
  if (line === "invalid" || line === "crashed") return line;
  const [found = "", matches, replaced = ""] = line.split(",");
  return {
    found,
    matches: matches === "true",
    replaced: replaced === "invalid" ? replaced : { text: decode(replaced) },
  };
}

function encode(text: string): string {
  return Buffer.from(text, "utf16le").swap16().toString("hex");
}

function decode(hex: string): string {
  return Buffer.from(hex, "hex").swap16().toString("utf16le");
}
