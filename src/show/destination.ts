import { endpointOf } from "../cluster/remote/endpoint.js";
import type { Config } from "../config/config.js";

/** Where shown code sends its requests. It says which environment variables to read, and holds none of their values. */
export interface Destination {
  readonly url: string;
  /** `id-and-key`: DOCS_TEST_API_KEY is not yet encoded. */
  readonly credentials?: "password" | "api-key" | "id-and-key";
  readonly customCa: boolean;
  /** Those of the configuration. A `${NAME}` in a value is an environment variable. */
  readonly headers: Readonly<Record<string, string>>;
}

/** A service that docs-test starts has no address, so `onPage` stands in. Rejects with a UsageError. */
export async function destinationOf(
  { cluster, service, headers }: Config,
  env: NodeJS.ProcessEnv,
  onPage = "http://localhost:8080",
): Promise<Destination> {
  const { origin } = service ?? cluster;
  if (origin.kind !== "url") return { url: service ? onPage : "http://localhost:9200", customCa: false, headers };
  const { url, authorization, ca } = await endpointOf(origin.url, env);
  const key = env.DOCS_TEST_API_KEY?.includes(":") ? "id-and-key" : "api-key";
  const credentials = authorization === undefined ? undefined : authorization.startsWith("Basic") ? "password" : key;
  return { url, credentials, customCa: ca !== undefined, headers };
}
