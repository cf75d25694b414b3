import { UsageError } from "../errors.js";
import { isHeaderName, isHeaderValue, isReservedHeader } from "../text/http-words.js";
import { asText } from "./cluster-config.js";
import type { ReadConfig } from "./config-file.js";

/** `headers`, by their names in lower case. Throws a UsageError. */
export function headersConfig({ values, problem }: ReadConfig): Record<string, string> {
  const headers = Object.entries(asText(values.headers));
  for (const [name, value] of headers) {
    if (!isHeaderName(name) || !isHeaderValue(value))
      throw problem(["headers", name], `"${name}" is not a valid HTTP header.`);
    if (isReservedHeader(name.toLowerCase()))
      throw problem(["headers", name], `"${name}" belongs to the connection, so it cannot be set.`);
  }
  return Object.fromEntries(headers.map(([name, value]) => [name.toLowerCase(), value]));
}

/** With `${NAME}` replaced. Only a run asks for this, so `lint` and `list` need no secret. Throws a UsageError. */
export function headerValues(
  headers: Readonly<Record<string, string>>,
  env: NodeJS.ProcessEnv,
): Record<string, string> {
  const entries = Object.entries(headers).map(([name, written]) => {
    const value = written.replace(/\$\{(\w+)\}/g, (_, variable: string) => {
      const found = env[variable]?.trim();
      if (found) return found;
      throw new UsageError(
        `the header ${name} of the configuration needs the environment variable ${variable}, which is not set.`,
      );
    });
    if (isHeaderValue(value)) return [name, value];
    throw new UsageError(`an environment variable gives the header ${name} a character that HTTP does not allow.`);
  });
  return Object.fromEntries(entries);
}
