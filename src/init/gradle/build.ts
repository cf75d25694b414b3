import fs from "node:fs";
import path from "node:path";
import { collecting, type Problem } from "../../text/problem.js";
import { readDocsFile } from "../../text/read-file.js";
import { namedSteps, type Role } from "./named-steps.js";
import { type LeftOut, type Statement, statementsOf, stringsOf, uncertainBlock } from "./statements.js";
import { type TestCluster, testCluster } from "./test-cluster.js";

export const BUILD_SCRIPT = "build.gradle";

/** What a build with Elasticsearch's docs-test plugin says, as far as that shows without running it. */
export interface DocsBuild {
  readonly steps: Readonly<Record<Role, ReadonlyMap<string, string>>>;
  readonly cluster: Omit<TestCluster, "leftOut">;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly allowUnconverted: readonly string[];
  readonly leftOut: readonly LeftOut[];
}

/** Undefined unless `folder` has such a build. */
export function readDocsBuild(folder: string): DocsBuild | undefined {
  const file = path.join(folder, BUILD_SCRIPT);
  if (!fs.existsSync(file)) return undefined;
  const problems: Problem[] = [];
  const source = collecting(problems, () => readDocsFile(folder, file));
  if (source && !/\bbuildRestTests\b|elasticsearch\.docs-test/.test(source.text)) return undefined;
  const statements = (source && collecting(problems, () => statementsOf(source))) ?? [];
  const leftOut = problems.map(
    ({ line, message }): LeftOut => ({ line, message: `all of it, since it cannot be read: ${message}` }),
  );
  const [setups, teardowns] = [namedSteps(statements, "setup"), namedSteps(statements, "teardown")];
  const cluster = testCluster(statements);
  const inTree = statements.filter(({ within }) => within.some(({ shape }) => /\bdocs\w* = fileTree\b/.test(shape)));
  const lists = {
    include: listed(inTree, "include", leftOut),
    exclude: listed(inTree, "exclude", leftOut).filter((glob) => glob !== BUILD_SCRIPT),
    allowUnconverted: listed(statements, "expectedUnconvertedCandidates", leftOut),
  };
  for (const { shape, line } of statements) {
    if (/^apply (\( )?from\b/.test(shape))
      leftOut.push({ line, message: "the script that this line applies: init reads no other" });
  }
  return {
    ...lists,
    steps: { setup: setups.known, teardown: teardowns.known },
    cluster,
    leftOut: [...leftOut, ...setups.leftOut, ...teardowns.leftOut, ...cluster.leftOut],
  };
}

/** The strings that statements give to the property or method `name`. */
function listed(statements: readonly Statement[], name: string, leftOut: LeftOut[]): string[] {
  const plain = new RegExp(`^(?:\\w+ \\. )*${name}(?: \\+?=| <<| \\. add(?:All)?)?[ §,()[\\]]*$`);
  return statements
    .filter(({ tokens }) => tokens.some(({ kind, text }) => kind === "word" && text === name))
    .flatMap((statement) => {
      const strings = stringsOf(statement);
      const values = strings.flatMap(({ value }) => value ?? []);
      const isLiteral = plain.test(statement.shape) && !statement.opensBlock && values.length === strings.length;
      if (isLiteral && !uncertainBlock(statement)) return values;
      const reason = isLiteral ? "it depends on a condition or a loop" : "it is computed";
      leftOut.push({
        line: statement.line,
        message: `${name}${values.length === 1 ? ` "${values[0]}"` : ""}: ${reason}`,
      });
      return [];
    });
}
