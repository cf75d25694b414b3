import { execFile } from "node:child_process";
import { entriesAt, parseIfJson, textAt } from "../../json/access.js";
import type { Value } from "../../json/value.js";
import { clientConfig } from "./client-config.js";

/** As the engine takes them with a pull. */
export type Credentials = { readonly serveraddress: string } & (
  | { readonly username: string; readonly password: string }
  | { readonly identitytoken: string }
);

const DOCKER_HUB = "https://index.docker.io/v1/";
const HELPER_MS = 30_000;

/** What `docker login` has stored for a registry, or for Docker Hub. A helper that fails has nothing. */
export async function credentialsFor(
  registry: string | undefined,
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<Credentials | undefined> {
  const serveraddress = registry === undefined || registry === "docker.io" ? DOCKER_HUB : registry;
  const config = parseIfJson(env.DOCKER_AUTH_CONFIG ?? "") ?? clientConfig(env);
  const entryIn = (section: string): Value | undefined =>
    entriesAt(config, section).find(([address]) => hostOf(address) === hostOf(serveraddress))?.[1];
  const helper = textAt(entryIn("credHelpers")) ?? textAt(config, "credsStore");
  const stored = helper ? await askHelper(helper, serveraddress, env, signal) : undefined;
  const entry = entryIn("auths");
  const [, user, secret] = /^([^:]*):(.*)$/s.exec(Buffer.from(textAt(entry, "auth") ?? "", "base64").toString()) ?? [];
  const username = textAt(stored, "Username") ?? user ?? textAt(entry, "username");
  const password = textAt(stored, "Secret") ?? secret ?? textAt(entry, "password");
  const identitytoken = username === "<token>" ? password : textAt(entry, "identitytoken");
  if (identitytoken) return { serveraddress, identitytoken };
  return username && password ? { serveraddress, username, password } : undefined;
}

function hostOf(address: string): string {
  return address.replace(/^https?:\/\//, "").replace(/\/.*/, "");
}

function askHelper(
  name: string,
  address: string,
  env: NodeJS.ProcessEnv,
  signal: AbortSignal,
): Promise<Value | undefined> {
  return new Promise((resolve) => {
    const options = { env, signal, timeout: HELPER_MS, windowsHide: true };
    const helper = execFile(`docker-credential-${name}`, ["get"], options, (error, output) =>
      resolve(error ? undefined : parseIfJson(output)),
    );
    helper.stdin?.on("error", () => {}).end(address);
  });
}
