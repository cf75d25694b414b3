import { isSearchCluster } from "../cluster/cluster.js";
import { formatPath } from "../match/difference.js";
import type { Page, Project } from "../project/project.js";
import type { RunSettings } from "../run/context.js";
import type { Job } from "../schedule/pool.js";
import type { Span } from "../text/mapped-text.js";
import type { SourceFile } from "../text/source-file.js";
import { applyEdits, contentSpan, type Refusal } from "./edit.js";
import { objectionTo } from "./objections.js";
import { type Observation, observe, resultStepsOf } from "./observe.js";
import { type Proposal, proposeEdits } from "./rewrite.js";
import { Stability } from "./stability.js";

export interface UpdateContext {
  readonly project: Project;
  readonly job: Job;
  readonly settings: RunSettings;
}

/** What became of one wrong result block. Lines count from the block's opening line. */
export interface BlockOutcome {
  /** Its place among the result blocks of its test. */
  readonly block: number;
  readonly edited: boolean;
  readonly refusals: readonly Refusal[];
  readonly notes: readonly Refusal[];
}

/** Renaming a key shows what is wrong under it, and an edit may wake a substitution, so one round is not enough. */
const MOST_ROUNDS = 8;

/** Rewrites the result blocks of the page's test number `index`, in memory. Each edit that it keeps is proved by a run. */
export async function updateTest(
  original: Page,
  index: number,
  context: UpdateContext,
): Promise<{ page: Page; outcomes: BlockOutcome[] }> {
  const look = async ({ tests }: Page): Promise<(Observation | undefined)[]> => {
    const test = tests[index];
    return test ? observe(test, tests, context.job, context.settings) : [];
  };
  const first = await look(original);
  if (!first.some((observation) => observation?.failure)) return { page: original, outcomes: [] };
  const second = await look(original);
  const { info } = await context.job.cluster();
  const test = original.tests[index];
  const surroundings = { page: original, project: context.project, server: info, rules: context.settings.rules };
  // Judged once, on the block as its writer left it.
  const objections = first.map((_, block) =>
    [first[block], second[block]]
      .map((seen) => test && seen?.failure && objectionTo(seen, test, surroundings))
      .find(Boolean),
  );
  const notes = first.map((): Refusal[] => []);
  let [page, observations, other] = [original, second, first];
  let proposals: (Proposal | undefined)[] = [];
  for (let round = 0; round <= MOST_ROUNDS; round++) {
    proposals = observations.map((observation, block) => {
      const reason = objections[block];
      if (reason) return { edits: [], refusals: [{ line: 0, reason }], notes: [] };
      const stability = new Stability(other[block]?.response.body, isSearchCluster(info) ? info : { nodes: [] });
      return (
        observation?.failure && relative(proposeEdits(observation.step, observation.failure, stability), observation)
      );
    });
    const edits = proposals.flatMap((proposal) => proposal?.edits ?? []);
    const next =
      edits.length > 0 && round < MOST_ROUNDS
        ? await replan(page, applyEdits(page.source, edits), context.project)
        : undefined;
    if (!next) break;
    for (const [block, proposal] of proposals.entries()) notes[block]?.push(...(proposal?.notes ?? []));
    [page, other, observations] = [next, observations, await look(next)];
  }
  const outcomes = first.flatMap((before, block): BlockOutcome[] => {
    const [now, proposal] = [observations[block], proposals[block]];
    if (!before?.failure && !second[block]?.failure) return [];
    const changed = blockText(page, index, block) !== blockText(original, index, block);
    const proved = now !== undefined && !proposal?.edits.length && isNoWorse(now, [before, second[block]]);
    const refusals = proposal?.refusals ?? [];
    if (changed && proved) return [{ block, edited: true, refusals, notes: notes[block] ?? [] }];
    const reason =
      !now?.failure && !changed ? "it matches in some runs and not in others." : "no edit was found that made it pass.";
    return [{ block, edited: false, refusals: refusals.length > 0 ? refusals : [{ line: 0, reason }], notes: [] }];
  });
  return { page: await keepOnly(outcomes, original, page, index, context.project), outcomes };
}

function relative(proposal: Proposal, { step }: Observation): Proposal {
  const shift = (refusal: Refusal): Refusal => ({ ...refusal, line: refusal.line - step.snippet.line });
  return { ...proposal, refusals: proposal.refusals.map(shift), notes: proposal.notes.map(shift) };
}

/** Edits are proved if the block now matches, or differs only where it did before and was left alone. */
function isNoWorse(now: Observation, before: readonly (Observation | undefined)[]): boolean {
  if (!now.failure) return true;
  const known = new Set(before.flatMap((observation) => formatDifferences(observation) ?? []));
  return formatDifferences(now)?.every((difference) => known.has(difference)) ?? false;
}

/** Each by its path and by what the page has there. */
function formatDifferences(observation?: Observation): string[] | undefined {
  const mismatch = observation?.failure?.mismatch;
  if (mismatch?.kind !== "values") return undefined;
  const written = ({ start, end }: Span): string => mismatch.expected.text.text.slice(start, end);
  return mismatch.differences.map(
    (found) => `${formatPath(found.path)} ${"expected" in found ? written(found.expected) : ""}`,
  );
}

/** Text from a server could end its block, or look like a directive. Such an edit changes the page's shape. */
async function replan(page: Page, source: SourceFile, project: Project): Promise<Page | undefined> {
  const next = await project.load(page.file, source);
  const shape = ({ tests, blocks, errors, warnings, dependencies, source: { text } }: Page): string =>
    JSON.stringify([
      tests.map((test) => resultStepsOf(test).length),
      blocks.map(({ directives }) => directives.length),
      errors.length,
      warnings.length,
      dependencies,
      // Half of a pair of Liquid tags, or a new one, would break the build of the site.
      text.match(/\{%/g)?.length,
    ]);
  return shape(next) === shape(page) ? next : undefined;
}

function spanOfBlock({ tests }: Page, index: number, block: number): Span {
  const test = tests[index];
  const step = test && resultStepsOf(test)[block];
  return step ? contentSpan(step.snippet) : { start: 0, end: 0 };
}

function blockText(page: Page, index: number, block: number): string {
  const { start, end } = spanOfBlock(page, index, block);
  return page.source.text.slice(start, end);
}

/** The original page with the proved blocks put into it, so that nothing outside them can have changed. */
async function keepOnly(
  outcomes: readonly BlockOutcome[],
  original: Page,
  updated: Page,
  index: number,
  project: Project,
): Promise<Page> {
  const edits = outcomes
    .filter(({ edited }) => edited)
    .map(({ block }) => ({ ...spanOfBlock(original, index, block), text: blockText(updated, index, block) }));
  if (edits.length === 0) return original;
  const source = applyEdits(original.source, edits);
  return source.text === updated.source.text ? updated : project.load(original.file, source);
}
