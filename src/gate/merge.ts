import * as z from "zod";
import { messageOf, UsageError } from "../errors.js";
import { mergedApis } from "../report/api-coverage.js";
import { type Report, summarize } from "../report/report.js";
import { decode } from "../text/encoding.js";
import { groupBy } from "../text/group-by.js";
import { distinct, inPageOrder, type Problem } from "../text/problem.js";

const place = { page: z.string(), line: z.int() };
const problem = z.looseObject({ ...place, message: z.string(), rule: z.string().optional() });
const optionalTexts = (...keys: string[]): Record<string, z.ZodType> =>
  Object.fromEntries(keys.map((key) => [key, z.string().optional()]));
const difference = z.looseObject({
  line: z.int(),
  kind: z.string(),
  path: z.string(),
  file: z.string(),
  message: z.string(),
  ...optionalTexts("expected", "actual"),
});
const failure = z.looseObject({
  message: z.string(),
  line: z.int(),
  causedBy: z.int().optional(),
  cure: z.looseObject({ code: z.string(), names: z.array(z.string()), ...optionalTexts("setup") }).optional(),
  differences: z.array(difference).optional(),
  excerpt: z.array(z.looseObject({ line: z.int(), text: z.string() })).optional(),
  ...optionalTexts("file", "cause", "hint", "log", "reproduce"),
});
const reportSchema = z.looseObject({
  version: z.literal(1),
  tests: z.array(
    z.looseObject({
      ...place,
      name: z.string(),
      status: z.enum(["passed", "failed", "skipped"]),
      durationMs: z.number(),
      failure: failure.optional(),
      doubts: z.array(z.string()).optional(),
      ...optionalTexts("id", "title", "skipReason"),
    }),
  ),
  errors: z.array(problem),
  warnings: z.array(problem),
  unconverted: z.array(z.looseObject(place)).optional(),
  untested: z.array(z.looseObject({ ...place, reason: z.string() })).optional(),
  apis: z
    .array(
      z.looseObject({ name: z.string(), routes: z.array(z.string()), examples: z.int(), passed: z.int().optional() }),
    )
    .optional(),
  shard: z.looseObject({ index: z.int().min(1), total: z.int().min(1).max(9999), run: z.string() }).optional(),
  durationMs: z.number().optional(),
  ...optionalTexts("server", "distribution", "root"),
});

export interface NamedReport {
  /** How messages refer to it. */
  readonly name: string;
  readonly report: Report;
}

/** Throws a UsageError. */
export function parseReport(name: string, bytes: Buffer): NamedReport {
  let json: unknown;
  try {
    json = JSON.parse(decode(name, bytes).text);
  } catch (error) {
    throw new UsageError(`${name} is not a JSON report: ${messageOf(error)}`);
  }
  const [issue] = reportSchema.safeParse(json).error?.issues ?? [];
  if (issue)
    throw new UsageError(`${name} is not a version 1 report of docs-test: ${issue.path.join(".")}: ${issue.message}`);
  const report = json as Report;
  const coded = (problems: readonly Problem[]): Problem[] =>
    problems.map((found) => ({ ...found, code: found.code ?? found.rule ?? "unknown" }));
  return { name, report: { ...report, errors: coded(report.errors), warnings: coded(report.warnings) } };
}

/** Joins the reports of shards. What is wrong with the set of them is among the errors, and makes it incomplete. */
export function mergeReports(named: readonly NamedReport[]): Report {
  const problems = problemsOf(named);
  const reports = named.map(({ report }) => report);
  const once = <T>(items: readonly T[], keyOf: (item: T) => string): T[] =>
    groupBy(items, keyOf).map(([first]) => first);
  const tests = once(
    reports.flatMap((report) => report.tests).sort(inPageOrder),
    ({ page, name }) => `${page}\n${name}`,
  );
  const errors = [...distinct(reports.flatMap((report) => report.errors)), ...problems];
  return {
    version: 1,
    tests,
    errors,
    warnings: distinct(reports.flatMap((report) => report.warnings)),
    summary: summarize(tests, errors),
    unconverted: once(
      reports.flatMap((report) => report.unconverted ?? []),
      ({ page, line }) => `${page}\n${line}`,
    ).sort(inPageOrder),
    untested: once(
      reports.flatMap((report) => report.untested ?? []),
      ({ page, line, reason }) => `${page}\n${line}\n${reason}`,
    ).sort(inPageOrder),
    ...(reports.every(({ apis }) => apis) && { apis: mergedApis(reports.flatMap(({ apis = [] }) => apis)) }),
    ...(problems.length > 0 && { incomplete: true }),
    server: reports.find(({ server }) => server)?.server,
    distribution: reports.find(({ distribution }) => distribution)?.distribution,
    root: reports[0]?.root,
    durationMs: Math.max(0, ...reports.map(({ durationMs = 0 }) => durationMs)),
  };
}

function problemsOf(named: readonly NamedReport[]): Problem[] {
  // A report without a shard is the whole of its own run.
  const parts = named.map(({ name, report }) => ({
    name,
    report,
    ...(report.shard ?? { index: 1, total: 1, run: "whole" }),
  }));
  const main: typeof parts =
    groupBy(parts, ({ run, total }) => `${run} ${total}`).sort((a, b) => b.length - a.length)[0] ?? [];
  const [first] = main;
  if (!first) throw new UsageError("there are no reports to merge.");
  const server = main.find(({ report }) => report.server)?.report.server;
  const distribution = main.find(({ report }) => report.distribution)?.report.distribution;
  const problem = (name: string, message: string): Problem => ({
    page: name,
    line: 1,
    message,
    code: "shards",
    rule: "shards",
  });
  const problems = parts.flatMap((part) => {
    const label = `shard ${part.index}/${part.total}`;
    const twin = main.find(({ index }) => index === part.index);
    if (!main.includes(part))
      return [
        problem(
          part.name,
          `${label} is from another run than ${first.name}: its docs, configuration or selection differ.`,
        ),
      ];
    if (part.report.server && part.report.server !== server)
      return [problem(part.name, `${label} is from another run: it ran on ${part.report.server}, not ${server}.`)];
    // One job of a matrix may have fallen back to Maven, or have had no Docker.
    if (part.report.distribution && part.report.distribution !== distribution) {
      const difference = `its server's distribution was ${part.report.distribution}, not ${distribution}`;
      return [problem(part.name, `${label} is from another run: ${difference}.`)];
    }
    if (twin !== part) return [problem(part.name, `${label} is doubled: ${twin?.name} holds it too.`)];
    return part.report.incomplete
      ? [problem(part.name, `${label} is incomplete: its run was stopped. Run it again.`)]
      : [];
  });
  const missing = Array.from({ length: first.total }, (_, index) => index + 1).filter(
    (index) => !main.some((part) => part.index === index),
  );
  return [
    ...problems,
    ...missing.map((index) =>
      problem(first.name, `shard ${index}/${first.total} is missing from the reports to merge.`),
    ),
  ];
}
