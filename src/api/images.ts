import type { ServerName } from "./product.js";
import { hasFeaturesOf } from "./version.js";

export function officialImage({ product, version }: ServerName): string {
  const repository = {
    elasticsearch: "docker.elastic.co/elasticsearch/elasticsearch",
    opensearch: "opensearchproject/opensearch",
  }[product];
  return `${repository}:${version}`;
}

/** `processor` is as Docker names it. Where this says yes, a pull may still find that the answer is no. */
export function hasOfficialImageFor(server: ServerName, processor: string): boolean {
  return processor === "amd64" || hasFeaturesOf(server, "7.8");
}
