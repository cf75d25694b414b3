import path from "node:path";
import { shellWord } from "../text/terminal.js";
import { counted } from "../text/wording.js";
import { BUILD_SCRIPT } from "./gradle/stand-in.js";
import type { Initialized } from "./init.js";

/** What `init` found and did, and what to do next. `named` is the value of `--config`. */
export function summaryOf(done: Initialized, named?: string): string[] {
  const { file, server, service, clusterClass, moduleSettings, written, kept, leftOut, missing, suites, buildBelow } =
    done;
  const flag = named === undefined ? "" : ` --config ${shellWord(named)}`;
  const version = server.statedIn
    ? `as ${server.statedIn} says`
    : 'a default: set "cluster.server" to the version that the docs describe';
  const paragraphs = [
    [
      ...whatWasFound(done),
      `Wrote ${named ?? path.basename(file)}. ${service ? 'These docs are not about a search cluster, so fill in "service" there: it says how to start your server.' : `Its server is ${server.product}:${server.version}, ${version}.`}`,
    ],
    listing(`Carried over from ${BUILD_SCRIPT}:`, byFolder(written)),
    listing("Kept as they were:", kept),
    listing(
      "Not carried over:",
      leftOut.map(({ line, message }) => `${BUILD_SCRIPT}:${line}: ${message}`),
    ),
    clusterClass
      ? [
          `The build's cluster is defined in ${clusterClass}, which init does not read. Copy its settings, plugins and files to "cluster".`,
        ]
      : [],
    listing("These settings are left out when docs-test starts a server that lacks their module:", moduleSettings),
    listing("Pages ask for these, so their tests cannot run until you write them:", missing),
    listing('"apiSpec" takes one folder, so these were left out:', suites.specFolders.slice(1)),
    buildBelow ? [`To carry over docs/${BUILD_SCRIPT}, run init in docs/ instead.`] : [],
    listing("Next:", [
      `docs-test lint${flag}    finds problems in the pages, without a cluster`,
      `docs-test check${flag}   starts the server and runs the tests`,
    ]),
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index === 0 ? lines : ["", ...lines]));
}

function whatWasFound({ survey: { pages, marked, unmarked, http }, infer, suites }: Initialized): string[] {
  const examples = infer ? marked + unmarked + http : marked;
  const lines = [
    examples > 0 &&
      `Found ${counted(examples, "example")} in ${counted(pages, "page")}${infer ? ", written with no directives" : ""}.`,
    !infer &&
      unmarked > 0 &&
      `${counted(unmarked, "block")} with a request and no mark will not be tested. "infer: true" would take such blocks in.`,
    suites.count > 0 && `Found ${counted(suites.count, "YAML REST suite")}.`,
  ].filter((line) => line !== false);
  return lines.length > 0
    ? lines
    : [
        `Found no examples in ${counted(pages, "page")}. An example is a console block that holds a request, such as GET /.`,
      ];
}

function listing(heading: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [heading, ...items.map((item) => `  ${item}`)];
}

function byFolder(files: readonly string[]): string[] {
  const folders = files.map((file) => /^(setups\/teardowns|[^/]+)/.exec(file)?.[0]);
  return [...new Set(folders)].map(
    (folder) => `${counted(folders.filter((other) => other === folder).length, "file")} in ${folder}/`,
  );
}
