import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codeOf, UsageError } from "../errors.js";

const DEFAULT_BASES = ["origin/HEAD", "origin/main", "origin/master", "main", "master"];

/**
 * The absolute paths of the files that differ from the merge base with `base`: committed, uncommitted and new ones,
 * and both names of a renamed one. Throws a UsageError rather than guess, since too few would be a false pass.
 */
export function changedFiles(root: string, base?: string): Set<string> {
  const git = (...words: string[]): { ok: boolean; output: string; complaint: string } => {
    const { status, stdout, stderr, error } = spawnSync("git", words, {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
    });
    if (error)
      throw new UsageError(
        codeOf(error) === "ENOENT" ? "--changed needs git, which is not on the PATH." : `git failed: ${error.message}`,
      );
    return { ok: status === 0, output: stdout, complaint: stderr.trim() };
  };
  const demand = (...words: string[]): string => {
    const { ok, output, complaint } = git(...words);
    if (!ok) throw new UsageError(`--changed cannot read the git repository of ${root}: ${complaint}`);
    return output;
  };
  const up = demand("rev-parse", "--show-cdup").trim();
  const shallow = demand("rev-parse", "--is-shallow-repository").trim() === "true";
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
  const differing = demand(
    "-c",
    "diff.relative=false",
    "diff",
    "--name-only",
    "--no-renames",
    "-z",
    mergeBase.output.trim(),
    "--",
  );
  const untracked = demand("ls-files", "--others", "--exclude-standard", "--full-name", "-z", "--", ":/");
  const top = path.resolve(fs.realpathSync.native(root), up);
  // git names files by their real path, while `root` may lead through a link.
  const viaRoot = (name: string): string =>
    path.resolve(root, path.relative(fs.realpathSync.native(root), path.join(top, name)));
  return new Set(`${differing}${untracked}`.split("\0").filter(Boolean).map(viaRoot));
}

/** In a pull request, the CI system names the branch that it is for. */
function basesToTry(base?: string): string[] {
  if (base !== undefined) return base.startsWith("origin/") ? [base] : [base, `origin/${base}`];
  const target = process.env.GITHUB_BASE_REF || process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME;
  return target ? [`origin/${target}`, target] : DEFAULT_BASES;
}
