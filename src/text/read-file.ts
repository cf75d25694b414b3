import fs from "node:fs";
import path from "node:path";
import { codeOf, messageOf } from "../errors.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import { decode } from "./encoding.js";
import { ProblemError } from "./problem.js";
import type { SourceFile } from "./source-file.js";
import { counted } from "./wording.js";

/** A file's name in reports: relative to the docs root, with forward slashes. */
export function nameWithin(root: string, file: string): string {
  // `path.relative` is slow enough to show in a search through a thousand pages.
  const isBelow = file.startsWith(root + path.sep) && !/[\\/][.\\/]/.test(file.slice(root.length));
  return (isBelow ? file.slice(root.length + 1) : path.relative(root, file)).replaceAll(path.sep, "/");
}

export function isInside(folder: string, file: string): boolean {
  return !leadsOut(nameWithin(folder, file));
}

function leadsOut(name: string): boolean {
  return name === ".." || name.startsWith("../") || path.isAbsolute(name);
}

const realRoots = new Map<string, string>();

/** Reads a file that the user named: a configuration or a report. Throws a ProblemError. */
export function readFile(file: string, name: string, decoder = decode): SourceFile {
  return refusing(name, () => {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw new Error("this is not a regular file.");
    if (stats.size > LIMITS.fileBytes) {
      const size = Math.ceil(stats.size / MEGABYTE);
      throw new Error(`this file has ${size} MB, over the size limit of ${LIMITS.fileBytes / MEGABYTE} MB. Split it.`);
    }
    const source = decoder(name, fs.readFileSync(file));
    if (hasTooManyLines(source.text))
      throw new Error(`this file has more than the limit of ${counted(LIMITS.fileLines, "line")}. Split it.`);
    return source;
  });
}

/**
 * Reads a file of the docs, which may come from a stranger: a link may not lead out of the docs root.
 * A path that is outside to begin with is read, since only the configuration or the command line can name one.
 */
export function readDocsFile(root: string, file: string, decoder = decode): SourceFile {
  const name = nameWithin(root, file);
  refusing(name, () => {
    if (leadsOut(name)) return;
    const realRoot = realRoots.get(root) ?? fs.realpathSync.native(root);
    realRoots.set(root, realRoot);
    const real = nameWithin(realRoot, fs.realpathSync.native(file));
    if (leadsOut(real)) throw new Error("this is a symbolic link to a file outside the docs root, so it is not read.");
    // A CI checkout keeps its access token there.
    if (real.toLowerCase().split("/").includes(".git")) throw new Error("files in .git are not read.");
  });
  return readFile(file, name, decoder);
}

function hasTooManyLines(text: string): boolean {
  const ending = /\r\n?|\n/g;
  let lines = 0;
  while (text.length > LIMITS.fileLines && lines <= LIMITS.fileLines && ending.test(text)) lines++;
  return lines > LIMITS.fileLines;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file.",
  ENOTDIR: "there is no such file.",
  EACCES: "this file cannot be read: permission denied.",
  ELOOP: "this symbolic link leads back to itself.",
};

function refusing<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    throw new ProblemError({ file, line: 1 }, "unreadable-file", REASONS[codeOf(error) ?? ""] ?? messageOf(error));
  }
}
