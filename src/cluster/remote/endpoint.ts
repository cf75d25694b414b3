import { readFile } from "node:fs/promises";
import { codeOf, UsageError } from "../../errors.js";
import type { Endpoint } from "../../http/client.js";

/** The address, credentials and CA of a remote cluster. No message quotes the URL: it may hold a password. */
export async function endpointOf(text: string, env: NodeJS.ProcessEnv): Promise<Endpoint> {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An @ after the host is a password with an unescaped /, ? or #, which would be shown as part of the address.
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.pathname.includes("@")) {
    throw new UsageError(
      "The cluster's URL must have the form http(s)://host:port, perhaps with a path. " +
        "Give credentials in DOCS_TEST_USERNAME and DOCS_TEST_PASSWORD, or in DOCS_TEST_API_KEY.",
    );
  }
  return {
    url: url.origin + url.pathname.replace(/\/+$/, ""),
    authorization: authorizationOf(url, env),
    ca: env.DOCS_TEST_CA_CERT ? await readCertificates(env.DOCS_TEST_CA_CERT) : undefined,
  };
}

function authorizationOf(url: URL, env: NodeJS.ProcessEnv): string | undefined {
  const { DOCS_TEST_USERNAME: username, DOCS_TEST_PASSWORD: password } = env;
  const apiKey = env.DOCS_TEST_API_KEY?.trim();
  if (apiKey && (username || password)) {
    throw new UsageError("Set either DOCS_TEST_API_KEY, or DOCS_TEST_USERNAME and DOCS_TEST_PASSWORD, but not both.");
  }
  if (apiKey) {
    if (!/^[\x21-\x7e]+$/.test(apiKey)) throw new UsageError("DOCS_TEST_API_KEY must be the encoded key, or id:key.");
    return `ApiKey ${apiKey.includes(":") ? base64(apiKey) : apiKey}`;
  }
  const user = username || decode(url.username);
  const secret = password || decode(url.password);
  if (!user && !secret) return undefined;
  if (!user) throw new UsageError("There is a password for the cluster but no user. Set DOCS_TEST_USERNAME.");
  if (!secret) throw new UsageError("There is a user for the cluster but no password. Set DOCS_TEST_PASSWORD.");
  return `Basic ${base64(`${user}:${secret}`)}`;
}

function base64(text: string): string {
  return Buffer.from(text).toString("base64");
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function readCertificates(file: string): Promise<string> {
  const text = await readFile(file, "utf8").catch((error: unknown) => {
    throw new UsageError(`DOCS_TEST_CA_CERT must name a PEM file, and it cannot be read (${codeOf(error)}).`);
  });
  if (!text.includes("-----BEGIN")) throw new UsageError(`DOCS_TEST_CA_CERT names ${file}, which is not a PEM file.`);
  return text;
}
