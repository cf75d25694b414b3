import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseIfJson, textAt } from "../../json/access.js";
import type { Value } from "../../json/value.js";

/** Where an engine may be, as `DOCKER_HOST` would say it. */
export interface EngineAddress {
  readonly host: string;
  /** A folder with `ca.pem`, `cert.pem` and `key.pem`. */
  readonly certificates?: string;
}

/** The `config.json` of the `docker` command. */
export function clientConfig(env: NodeJS.ProcessEnv): Value | undefined {
  return parseIfJson(readIfThere(path.join(configFolder(env), "config.json")));
}

/** The places to try, in order. One that the user has named is the only one. */
export function engineAddresses(env: NodeJS.ProcessEnv): EngineAddress[] {
  const host = namedHost(env);
  if (host) return [{ host, certificates: env.DOCKER_TLS_VERIFY === "1" ? env.DOCKER_CERT_PATH : undefined }];
  const context = currentContext(env);
  const usual = usualHosts(env).filter((other) => other !== context?.host);
  return [...(context ? [context] : []), ...usual.map((other) => ({ host: other }))];
}

export function namedHost(env: NodeJS.ProcessEnv): string | undefined {
  const properties = readIfThere(path.join(homeOf(env), ".testcontainers.properties"));
  return env.DOCKER_HOST || /^(?:tc|docker)\.host\s*=\s*(\S+)/m.exec(properties)?.[1]?.replaceAll("\\", "");
}

/** Colima, Docker Desktop, OrbStack, Rancher Desktop and rootless Docker each make a context, and select it. */
function currentContext(env: NodeJS.ProcessEnv): EngineAddress | undefined {
  const name = env.DOCKER_CONTEXT || textAt(clientConfig(env), "currentContext");
  if (!name) return undefined;
  const id = createHash("sha256").update(name).digest("hex");
  const contexts = path.join(configFolder(env), "contexts");
  const meta = parseIfJson(readIfThere(path.join(contexts, "meta", id, "meta.json")));
  const host = textAt(meta, "Endpoints", "docker", "Host");
  const certificates = path.join(contexts, "tls", id, "docker");
  return host ? { host, certificates: fs.existsSync(certificates) ? certificates : undefined } : undefined;
}

/** Podman makes no context, and a machine may have an engine without the `docker` command. */
function usualHosts(env: NodeJS.ProcessEnv): string[] {
  const podman = env.CONTAINER_HOST ? [env.CONTAINER_HOST] : [];
  if (process.platform === "win32") {
    return [...["docker_engine", "podman-machine-default"].map((pipe) => `npipe:////./pipe/${pipe}`), ...podman];
  }
  const [home, runtime] = [homeOf(env), env.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.()}`];
  const sockets = (...files: string[]): string[] => files.map((file) => `unix://${file}`);
  return [
    ...sockets("/var/run/docker.sock", `${runtime}/docker.sock`),
    ...sockets(
      ...[".docker/run", ".docker/desktop", ".colima/default"].map((folder) => `${home}/${folder}/docker.sock`),
    ),
    ...podman,
    ...sockets(`${runtime}/podman/podman.sock`, "/run/podman/podman.sock"),
    ...sockets(`${home}/.local/share/containers/podman/machine/podman.sock`),
    ...sockets(`${os.tmpdir()}/podman/podman-machine-default-api.sock`),
  ];
}

function configFolder(env: NodeJS.ProcessEnv): string {
  return env.DOCKER_CONFIG || path.join(homeOf(env), ".docker");
}

function homeOf(env: NodeJS.ProcessEnv): string {
  return (process.platform !== "win32" && env.HOME) || os.homedir();
}

function readIfThere(file: string): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return "";
  }
}
