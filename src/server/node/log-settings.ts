import type { ServerName } from "../../api/product.js";
import { hasFeaturesOf } from "../../api/version.js";
import { type FileContent, type FileTree, textFile, textOf } from "../file-tree.js";

const FILE = "log4j2.properties";

/** A distribution's own has nine files, which take long to set up. */
const CONSOLE_ONLY = `status = error
appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = [%d{ABSOLUTE}][%-5p][%c{1}] %m%n
rootLogger.level = info
rootLogger.appenderRef.console.ref = console
`;

/** A node's log configuration, by its name: the one among `userFiles`, or else the console alone. */
export function logSettings(server: ServerName, userFiles: FileTree): [name: string, file: FileContent] {
  const text = userFiles.has(FILE) ? textOf(userFiles.get(FILE)) : CONSOLE_ONLY;
  return [FILE, textFile(hasFeaturesOf(server, "7.10") ? withWarningHeaders(text, server) : text)];
}

/** From 7.10 on, a log appender writes the `Warning` headers. Without it, a deprecated example would pass. */
function withWarningHeaders(text: string, { product }: ServerName): string {
  const name = `org.${product}.deprecation`;
  const known = new RegExp(`^\\s*(logger\\.\\w+)\\.name\\s*[=:]\\s*${name}\\s*$`, "m").exec(text)?.[1];
  const logger = known ?? "logger.docs_test_warnings";
  // Of two lines with one key, the later counts. The servers add a header only once, whatever the appenders.
  const lines = [
    "appender.docs_test_warnings.type = HeaderWarningAppender",
    "appender.docs_test_warnings.name = docs_test_warnings",
    `${logger}.name = ${name}`,
    // Versions differ in their level for deprecations, and all are above this one.
    `${logger}.level = info`,
    `${logger}.appenderRef.docs_test_warnings.ref = docs_test_warnings`,
    ...(known ? [] : [`${logger}.additivity = false`]),
  ];
  return `${text}\n${lines.join("\n")}\n`;
}
