import fs from "node:fs";
import path from "node:path";
import type { Config } from "../config/config.js";
import type { Snippet } from "../extract/snippet.js";
import { LIMITS, MEGABYTE } from "../limits.js";
import { isHttpExample } from "../plan/http/detect.js";
import { type HttpExamples, NO_EXAMPLES } from "../plan/http-example.js";
import { unsendable } from "../plan/http-reader/problems.js";
import type { PlanContext } from "../plan/plan.js";
import { isInside, nameWithin } from "../text/read-file.js";
import type { Place } from "../text/source-file.js";
import { shortened } from "../text/wording.js";

/** The `curl` and raw HTTP examples among a page's blocks. The files that they send are added to `dependencies`. */
export async function httpExamplesOf(
  blocks: readonly Snippet[],
  config: Config,
  { infer, placeholders, budget }: Pick<PlanContext, "infer" | "placeholders" | "budget">,
  dependencies = new Set<string>(),
): Promise<HttpExamples> {
  // Most pages for a search cluster have none, and need no shell parser.
  if (!blocks.some((block) => isHttpExample(block, infer))) return NO_EXAMPLES;
  const { readHttpExamples } = await import("../plan/http-reader/read-examples.js");
  return readHttpExamples(blocks, {
    infer,
    placeholders,
    budget,
    hosts: { names: config.hosts, anyPort: config.service !== undefined },
    headerNames: Object.keys(config.headers),
    isSearchCluster: config.service === undefined,
    variables: config.substitutions,
    readFile: (name, at) => readPayload(config.root, name, at, dependencies),
  });
}

/** Looks beside the page, and then in the docs root. A page may come from a stranger, so it gets nothing else. */
function readPayload(root: string, name: string, at: Place, dependencies: Set<string>): Buffer | undefined {
  const refusal = (reason: string): Error => unsendable(at, `it sends ${shortened(name, 60)}, which ${reason}.`);
  const places = [path.resolve(root, path.dirname(at.file), name), path.resolve(root, name)];
  const inside = places.filter((file) => isInside(root, file));
  for (const file of inside) dependencies.add(file);
  const file = inside.find((candidate) => fs.existsSync(candidate));
  if (file === undefined) {
    if (inside.length === 0 && !path.isAbsolute(name)) throw refusal("is outside the docs root");
    return undefined;
  }
  try {
    const [realRoot, real] = [fs.realpathSync.native(root), fs.realpathSync.native(file)];
    if (!isInside(realRoot, real)) throw refusal("is a link to a file outside the docs root");
    // Tokens live in .git, .env and their like.
    if (/(?:^|\/)\./.test(nameWithin(realRoot, real))) throw refusal("is a hidden file");
    const stats = fs.statSync(real);
    if (!stats.isFile()) throw refusal("is not a regular file");
    if (stats.size > LIMITS.fileBytes) throw refusal(`is over the limit of ${LIMITS.fileBytes / MEGABYTE} MB`);
    return fs.readFileSync(real);
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? refusal("cannot be read") : error;
  }
}
