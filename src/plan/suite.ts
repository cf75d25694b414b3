import type { ApiTable } from "../api/api-table.js";
import type { Entry } from "../json/node.js";
import { parseYaml } from "../json/parse-yaml.js";
import { digest } from "../text/digest.js";
import { MappedText } from "../text/mapped-text.js";
import { collecting, type Problem, problemAt } from "../text/problem.js";
import type { SourceFile } from "../text/source-file.js";
import type { Plan } from "./plan.js";
import { leadingPrerequisites, withPrerequisites } from "./prerequisites.js";
import type { Stage, Test } from "./test.js";
import { YamlReader } from "./yaml-reader.js";
import { readSteps, stepNodes } from "./yaml-steps.js";

interface Section {
  readonly name: string;
  readonly line: number;
  readonly lastLine: number;
  readonly stage: Stage;
  readonly problems: readonly Problem[];
}

/** A file of YAML REST tests. */
export function planSuite(source: SourceFile, apis: () => ApiTable): Plan {
  const errors: Problem[] = [];
  const sections = (collecting(errors, () => parseYaml(MappedText.of(source))) ?? []).flatMap(({ root, text }) => {
    const yaml = new YamlReader(text);
    const entries = collecting(errors, () => yaml.entries(root, "a document of a suite")) ?? [];
    return entries.map((entry) => readSection(yaml, entry, apis));
  });
  const seen = new Map<string, number>();
  const distinct = sections.filter(({ name, line, problems, stage }) => {
    const first = seen.get(name);
    // A test that needs a feature which the runner lacks may well use steps that it lacks.
    const skipped = stage.prerequisites?.some(({ skip }) => skip !== undefined);
    for (const problem of skipped ? [] : problems) errors.push(problem);
    if (first === undefined) seen.set(name, line);
    else
      errors.push(
        problemAt(
          { file: source.name, line },
          "duplicate-name",
          `"${name}" is already the name of the section on line ${first}.`,
        ),
      );
    return first === undefined;
  });
  const around = distinct.filter(({ stage }) => stage.role !== "example");
  const tests = distinct
    .filter(({ stage }) => stage.role === "example")
    .map((section) => withPrerequisites(testOf(source, section, around)));
  return { tests, snippets: [], errors, warnings: [] };
}

function readSection(yaml: YamlReader, { key: name, keySpan, value }: Entry, apis: () => ApiTable): Section {
  const problems: Problem[] = [];
  const nodes = collecting(problems, () => stepNodes(yaml, value)) ?? [];
  const prerequisites = leadingPrerequisites(yaml, nodes, problems);
  const role = name === "setup" || name === "teardown" ? name : "example";
  const steps = readSteps(yaml, nodes.slice(prerequisites.length), apis, problems);
  return {
    name,
    line: yaml.at(keySpan).line,
    lastLine: yaml.yaml.locate(value.end - 1).line,
    stage: { role, label: role === "example" ? "the test" : `the file's ${role}`, steps, prerequisites },
    problems,
  };
}

function testOf(source: SourceFile, section: Section, around: readonly Section[]): Test {
  const all = [...around, section];
  const stages = (role: Stage["role"]): Stage[] =>
    around.map(({ stage }) => stage).filter((stage) => stage.role === role);
  return {
    page: source.name,
    source,
    name: section.name,
    line: section.line,
    firstLine: section.line,
    lastLine: section.lastLine,
    ids: [],
    digests: { opening: digest(section.name), whole: digest(section.name) },
    conditions: [],
    problem: all.flatMap(({ problems }) => problems)[0],
    inOrder: false,
    before: stages("setup"),
    stages: [section.stage],
    teardowns: [],
    after: stages("teardown"),
  };
}
