import picomatch from "picomatch";
import { changesOf, indicesUsedBy, makes } from "../api/changes.js";
import { covers } from "../api/route.js";
import type { Attachment } from "../config/config.js";
import { collecting, type Problem } from "../text/problem.js";
import { placeOfLine } from "../text/source-file.js";
import type { Plan, PlanContext } from "./plan.js";
import { withPrerequisites } from "./prerequisites.js";
import { type Stage, stagesOf, type Test } from "./test.js";

/** Adds the setups that the configuration attaches to a page, or to an index that it uses and does not make. */
export function withAttachedSetups(plan: Plan, attach: readonly Attachment[], named: PlanContext["named"]): Plan {
  const [first] = plan.tests;
  if (!first || attach.length === 0) return plan;
  const errors: Problem[] = [];
  const problems = new Map<Stage, Problem | undefined>();
  const stageOf = ({ setup }: Attachment): Stage[] => {
    const found = collecting(errors, () => named("setup", setup, placeOfLine(first.source, first.line)));
    if (found && !problems.has(found.stage)) errors.push(...found.errors);
    if (found) problems.set(found.stage, found.errors[0]);
    return found ? [found.stage] : [];
  };
  const ofPage = attach.filter(({ pages }) => picomatch([...pages], { dot: true })(first.page)).flatMap(stageOf);
  const present = new Set<string>();
  const tests = plan.tests.map((test, position): Test => {
    const before = [
      ...ofPage.filter((stage) => !(test.inOrder ? test.before : stagesOf(test)).includes(stage)),
      ...test.before,
    ];
    if (!test.inOrder) present.clear();
    if (!test.inOrder || position === 0) lackingIn(before, present, []);
    // On a page that runs in order, a test that does not run can neither make an index nor bring a setup.
    const runs = !test.inOrder || (test.skip === undefined && !test.problem);
    const wanted = runs ? lackingIn(test.stages, present, attach).flatMap(stageOf) : [];
    const ofIndices = wanted.filter((stage) => !before.includes(stage) && !test.stages.includes(stage));
    const problem = test.problem ?? [...ofPage, ...ofIndices].map((stage) => problems.get(stage)).find(Boolean);
    return withPrerequisites({ ...test, before, stages: [...ofIndices, ...test.stages], problem });
  });
  return { ...plan, tests, errors: [...plan.errors, ...errors] };
}

/** The attachments whose indices these stages use while they are not `present`. It keeps `present` up to date. */
function lackingIn(stages: readonly Stage[], present: Set<string>, attach: readonly Attachment[]): Attachment[] {
  const lacking = new Set<Attachment>();
  for (const step of stages.flatMap(({ steps }) => steps)) {
    // An example that is meant to fail may well be about the missing index.
    if (step.kind !== "request" || (step.catch?.kind === "status" && step.catch.status === 404)) continue;
    const changes = changesOf(step).filter(({ subject }) => subject === "index");
    for (const change of changes) if (makes(change)) present.add(change.name);
    for (const used of attach.length > 0 ? indicesUsedBy(step) : []) {
      if ([...present].some((name) => covers(used, name))) continue;
      const attachment = attach.find(({ indices }) => indices.some((name) => covers(used, name) || covers(name, used)));
      if (attachment) lacking.add(attachment);
      for (const name of attachment?.indices ?? []) present.add(covers(name, used) ? used : name);
    }
    for (const { does, name } of changes)
      if (does === "removes") for (const other of present) if (covers(name, other)) present.delete(other);
  }
  return [...lacking];
}
