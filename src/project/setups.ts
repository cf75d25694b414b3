import fs from "node:fs";
import path from "node:path";
import type { ApiTable } from "../api/api-table.js";
import type { Config } from "../config/config.js";
import { contentOf } from "../extract/content.js";
import { consoleSteps } from "../plan/console-steps.js";
import type { NamedStage } from "../plan/plan.js";
import type { Stage } from "../plan/test.js";
import { parseSetup } from "../plan/yaml-steps.js";
import { MappedText } from "../text/mapped-text.js";
import { collecting, type Problem, ProblemError } from "../text/problem.js";
import { nameWithin, readDocsFile } from "../text/read-file.js";
import { lineCount, type Place } from "../text/source-file.js";
import { didYouMean } from "../text/wording.js";

type Role = "setup" | "teardown";

const EXTENSION = /\.(ya?ml|console)$/i;

/** The named setups and teardowns. Each is read once, when a page first asks for it. */
export class Setups {
  private readonly listings = new Map<Role, ReadonlyMap<string, readonly string[]>>();
  private readonly stages = new Map<string, NamedStage>();

  constructor(
    private readonly config: Config,
    private readonly apis: () => ApiTable,
  ) {}

  /** The absolute paths of the files of each name. A name is looked up here and never joined to a path. */
  files(role: Role): ReadonlyMap<string, readonly string[]> {
    const known = this.listings.get(role);
    if (known) return known;
    const folder = this.folder(role);
    const listing = new Map<string, string[]>();
    const entries = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
    for (const entry of entries.filter((file) => EXTENSION.test(file)).sort()) {
      const name = entry.replace(EXTENSION, "").normalize();
      listing.set(name, [...(listing.get(name) ?? []), path.join(folder, entry)]);
    }
    this.listings.set(role, listing);
    return listing;
  }

  /** The files that bear on a name: those that it has, and those that it might be given or have lost. */
  dependencies(role: Role, name: string): string[] {
    const possible = ["yml", "yaml", "console"].map((extension) =>
      path.join(this.folder(role), `${name}.${extension}`),
    );
    return [...possible, ...(this.files(role).get(name.normalize()) ?? [])];
  }

  /** Throws a ProblemError for a name that has no file. */
  named(role: Role, name: string, at: Place): NamedStage {
    const relative = (file: string): string => nameWithin(this.config.root, file);
    const [file, twin] = this.files(role).get(name.normalize()) ?? [];
    if (!file) {
      const advice =
        didYouMean(name, this.files(role).keys()) ||
        ` It would be a .yml or .console file in ${relative(this.folder(role))}/.`;
      throw new ProblemError(at, "unknown-setup", `no ${role} named "${name}".${advice}`, name);
    }
    if (twin)
      throw new ProblemError(
        at,
        "ambiguous-setup",
        `the ${role} "${name}" is both ${relative(file)} and ${relative(twin)}. Remove one.`,
        name,
      );
    const known = this.stages.get(file);
    if (known) return known;
    const errors: Problem[] = [];
    const content = collecting(errors, () => this.read(file, errors)) ?? { steps: [] };
    const named = { stage: { role, label: `${role} "${name}"`, ...content }, errors };
    this.stages.set(file, named);
    return named;
  }

  private folder(role: Role): string {
    return role === "setup" ? this.config.setups : path.join(this.config.setups, "teardowns");
  }

  private read(file: string, errors: Problem[]): Pick<Stage, "steps" | "prerequisites"> {
    const source = readDocsFile(this.config.root, file);
    if (!/\.console$/i.test(file)) return parseSetup(MappedText.of(source), this.apis, errors);
    const lines = Array.from({ length: lineCount(source) }, (_, index) => ({ source, line: index + 1, indent: 0 }));
    return { steps: consoleSteps(contentOf(source, 1, lines).content, { apis: this.apis, written: "file" }, errors) };
  }
}
