import { UsageError } from "../errors.js";
import { asText, type ClusterOptions, milliseconds } from "./cluster-config.js";
import type { ServiceConfig, ServiceOrigin } from "./config.js";
import type { ReadConfig } from "./config-file.js";

/** `{dir}`, `{port}`, `{port2}` and on, in a service's command and environment. Other braces are text. */
export const SERVICE_PLACEHOLDER = /\{(dir|port(?:[2-9]|[1-9]\d)?)\}/g;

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
  return {
    origin: originOf(read, env, options),
    cwd: root,
    env,
    ready: service.ready,
    startTimeoutMs: milliseconds(service.startTimeout ?? "60s"),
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
