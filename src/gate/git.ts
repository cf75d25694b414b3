import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codeOf, UsageError } from "../errors.js";
import { isInside } from "../text/read-file.js";

const DEFAULT_BASES = ["origin/HEAD", "origin/main", "origin/master", "main", "master"];

/** The work tree, beside the merge base of HEAD and a base. Paths are absolute. */
export interface Comparison {
  readonly base: string;
  /** Committed or not, with both names of a renamed file. */
  readonly differing: readonly string[];
  readonly untracked: readonly string[];
  /** A folder stands for all that is in it. */
  readonly ignored: readonly string[];
  readonly baseHoldsHead: boolean;
  /** The base branch itself is checked out, or no branch is, as in CI after a push. */
  readonly isOnBase: boolean;
  /** Undefined for a file that the merge base lacks. */
  textAtBase(file: string): string | undefined;
}

/** Throws a UsageError rather than guess, since too few files would be a false pass. */
export function compareWithBase(root: string, base?: string): Comparison {
  const git = (...words: string[]): { ok: boolean; output: string; stderr: string } => {
    const { status, stdout, stderr, error } = spawnSync("git", words, {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
    });
    if (error)
      throw new UsageError(
        codeOf(error) === "ENOENT" ? "--changed needs git, which is not on the PATH." : `git failed: ${error.message}`,
      );
    return { ok: status === 0, output: stdout, stderr: stderr.trim() };
  };
  const read = (...words: string[]): string => {
    const { ok, output, stderr } = git(...words);
    if (!ok) throw new UsageError(`--changed cannot read the git repository of ${root}: ${stderr}`);
    return output;
  };
  const up = read("rev-parse", "--show-cdup").trim();
  const shallow = read("rev-parse", "--is-shallow-repository").trim() === "true";
  const deepen = 'Run "git fetch --unshallow", or check out with fetch-depth: 0 (GitHub) or GIT_DEPTH: 0 (GitLab).';
  const candidates = basesToTry(base);
  const found = candidates.find(
    (name) => git("rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`).ok,
  );
  if (found === undefined) {
    const branch = (base ?? candidates[0] ?? "").replace(/^origin\//, "").replace(/^HEAD$/, "main");
    const fetch = `Fetch it with "git fetch origin ${branch}:refs/remotes/origin/${branch}", or name another base.`;
    throw new UsageError(
      `--changed cannot find its base (tried ${candidates.join(", ")}). ${fetch}${shallow ? ` This clone is shallow too. ${deepen}` : ""}`,
    );
  }
  const mergeBase = git("merge-base", "--end-of-options", found, "HEAD");
  if (!mergeBase.ok) {
    throw new UsageError(
      shallow
        ? `this clone is too shallow to find where HEAD left ${found}. ${deepen}`
        : `HEAD and ${found} have no commit in common.`,
    );
  }
  const start = mergeBase.output.trim();
  const realRoot = fs.realpathSync.native(root);
  const top = path.resolve(realRoot, up);
  // git names files by their real path, while `root` may lead through a link.
  const viaRoot = (file: string): string =>
    isInside(realRoot, file) ? path.resolve(root, path.relative(realRoot, file)) : file;
  const files = (...words: string[]): string[] =>
    read(...words)
      .split("\0")
      .filter(Boolean)
      .map((name) => viaRoot(path.resolve(top, name)));
  const others = ["ls-files", "--others", "--exclude-standard", "--full-name", "-z"];
  const branch = git("symbolic-ref", "--quiet", "--short", "HEAD").output.trim();
  const baseName = git("rev-parse", "--symbolic-full-name", found).output.trim();
  return {
    base: found,
    differing: files(
      "-c",
      "diff.relative=false",
      "diff",
      "--name-only",
      "--no-renames",
      "--ignore-submodules=none",
      "-z",
      start,
      "--",
    ),
    untracked: files(...others, "--", ":/"),
    ignored: files(...others, "--ignored", "--directory", "--", ":/"),
    baseHoldsHead: start === read("rev-parse", "HEAD").trim(),
    isOnBase: found !== "HEAD" && (branch === "" || baseName.endsWith(`/${branch}`)),
    textAtBase(file) {
      const name = path.relative(top, fs.realpathSync.native(file)).replaceAll(path.sep, "/");
      const { ok, output } = git("show", `${start}:${name}`);
      return ok ? output : undefined;
    },
  };
}

/** In a pull request, the CI system names the branch that it is for. */
function basesToTry(base?: string): string[] {
  if (base !== undefined) return base.startsWith("origin/") ? [base] : [base, `origin/${base}`];
  const target = process.env.GITHUB_BASE_REF || process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME;
  return target ? [`origin/${target}`, target] : DEFAULT_BASES;
}
