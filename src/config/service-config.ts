import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../errors.js";
import { asText, type ClusterOptions, milliseconds } from "./cluster-config.js";
import type { ServiceConfig, ServiceOrigin } from "./config.js";
import type { ReadConfig } from "./config-file.js";

/** The words of a command that name the server's own program, and not its data or its log. */
const PROGRAM_FILE = /\.([cm]?[jt]s|jar|py|rb|php|sh)$/;

export function serviceConfig(read: ReadConfig, root: string, options: ClusterOptions): ServiceConfig | undefined {
  const { service, cluster } = read.values;
  if (!service) return undefined;
  if (cluster) throw read.problem(["service"], 'a configuration has either "cluster" or "service", not both.');
  for (const flag of ["server", "provider"] as const) {
    if (options[flag] !== undefined) {
      throw new UsageError(`--${flag} is for a search cluster, and the configuration has a "service".`);
    }
  }
  const env = asText(service.env);
  const origin = originOf(read, env, options);
  const words = origin.kind === "command" ? origin.command : [];
  const programs = words.filter((word, index) => PROGRAM_FILE.test(word) || (index === 0 && /[/\\]/.test(word)));
  service.sources?.forEach((name, index) => {
    if (!fs.existsSync(path.resolve(root, name))) {
      throw read.problem(["service", "sources", index], `there is no file or folder "${name}".`);
    }
  });
  return {
    origin,
    cwd: root,
    env,
    ready: service.ready,
    startTimeoutMs: milliseconds(service.startTimeout ?? (origin.kind === "url" ? "5s" : "60s")),
    sources: [...programs, ...(service.sources ?? [])].map((name) => path.resolve(root, name)),
    hasUnknownSources: origin.kind === "command" && service.sources === undefined,
  };
}

function originOf(read: ReadConfig, env: Readonly<Record<string, string>>, options: ClusterOptions): ServiceOrigin {
  const { service = {} } = read.values;
  const { port, writes = false } = service;
  const command = service.command?.map(String);
  const started = (["command", "image"] as const).find((key) => service[key]);
  if (service.url && started) {
    throw read.problem(["service", "url"], `a service has either "${started}" or "url", not both.`);
  }
  const url = options.url ?? (options.image === undefined ? service.url : undefined);
  if (url) return { kind: "url", url, writes };
  const image = options.image ?? service.image;
  if (image) {
    if (port === undefined) {
      throw read.problem(["service", "image"], 'a service with an image needs "port": the one that it listens on.');
    }
    // A command that was written for this machine means nothing inside an image that a flag names.
    return { kind: "image", image, port, command: service.image ? command : undefined };
  }
  if (!command) throw read.problem(["service"], 'a service needs a "command", an "image" or a "url".');
  if (![...command, ...Object.values(env)].some((word) => word.includes("{port}"))) {
    throw read.problem(
      ["service", "command"],
      'the server must listen on the free port that docs-test picks. Pass it as "{port}" in "command" or in "env".',
    );
  }
  return { kind: "command", command };
}
