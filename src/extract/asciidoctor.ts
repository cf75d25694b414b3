import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Document } from "asciidoctor";
import { LIMITS } from "../limits.js";
import { ProblemError } from "../text/problem.js";
import { lineCount, lineText, type Place, type SourceFile } from "../text/source-file.js";
import { counted } from "../text/wording.js";
import { ENTRY } from "./outline.js";

export const ATTRIBUTE_REFERENCE = /\\?\{\w[\w-]*\\?\}/g;

/** The declarations leave out the methods that Asciidoctor mixes in. */
type SubstitutingDocument = Document & { subAttributes(text: string, options: { attributeMissing: string }): string };

/** The attributes in force at a point of a page. Asciidoctor reads no file and fetches nothing for it. */
export class AttributeScope {
  private constructor(private readonly document: SubstitutingDocument) {}

  /** No entry in a page or a file can change the `locked` ones. */
  static async create(locked: Readonly<Record<string, string>>): Promise<AttributeScope> {
    const { load, NullLogger } = await import("asciidoctor");
    const options = { safe: "secure", attributes: { ...locked }, logger: new NullLogger(), parse: false };
    return new AttributeScope((await load("", options)) as SubstitutingDocument);
  }

  /** Takes in the attribute entries among `lines`, as far as their `ifdef`s allow. */
  async define(lines: readonly string[], at: Place): Promise<void> {
    const { PreprocessorReader } = await import("asciidoctor");
    const reader = new PreprocessorReader(this.document, [...lines]);
    for (let line = await reader.readLine(); line !== undefined; line = await reader.readLine()) {
      const [, before, name, after, value = ""] = ENTRY.exec(line) ?? [];
      if (name === undefined || this.document.isAttributeLocked(name.toLowerCase())) continue;
      const resolved = this.resolve(/^pass:\w*\[(.*)\]$/.exec(value)?.[1] ?? value);
      if (resolved.length > LIMITS.attributeLength) {
        const limit = counted(LIMITS.attributeLength, "character");
        throw new ProblemError(at, "over-limit", `the attribute "${name}" is longer than the limit of ${limit}.`);
      }
      if (before || after) this.document.deleteAttribute(name.toLowerCase());
      else this.document.attributes[name.toLowerCase()] = resolved;
    }
  }

  /** An unknown attribute stays as it is written. */
  resolve(text: string): string {
    return text.replace(ATTRIBUTE_REFERENCE, (reference) =>
      reference.slice(1, -1).toLowerCase() in Object.prototype
        ? reference
        : this.document.subAttributes(reference, { attributeMissing: "skip" }),
    );
  }
}

/**
 * The lines of `source` that an include with `attributes` (`tag=`, `tags=`, `lines=`) takes. Asciidoctor reads only
 * UTF-8 and does not say which lines it kept, so it gets a scratch copy in which each line starts with its number.
 */
export async function includedLines(source: SourceFile, attributes: string, at: Place): Promise<number[]> {
  const all = Array.from({ length: lineCount(source) }, (_, index) => index + 1);
  if (!/\b(tags?|lines)\s*=/.test(attributes)) return all;
  const { Cursor, load, MemoryLogger, PreprocessorReader } = await import("asciidoctor");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "docs-test-include-"));
  try {
    const copy = path.join(folder, "numbered.txt");
    fs.writeFileSync(copy, all.map((line) => `${line} ${lineText(source, line)}\n`).join(""));
    const logger = new MemoryLogger();
    const document = await load("", { safe: "safe", base_dir: folder, logger, parse: false });
    // Asciidoctor lists every number of a range, however far past the end it goes.
    const bounded = attributes.replace(/(?<=\.\.)[^;,"']+/g, (end) =>
      Number.parseInt(end, 10) > all.length ? "-1" : end,
    );
    const reader = new PreprocessorReader(document, [`include::numbered.txt[${bounded}]`], new Cursor(null, folder));
    const lines: string[] = await reader.readLines();
    const [complaint] = logger.getMessages();
    if (complaint) throw new ProblemError(at, "bad-include", `${complaint.getText().replace(copy, source.name)}.`);
    return lines.map((line) => Number.parseInt(line, 10)).filter((line) => line > 0);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
