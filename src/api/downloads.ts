import type { Product, ServerName } from "./product.js";
import { isAtLeast } from "./version.js";

/** A file on a vendor's download site. Its SHA-512 is at the same path with `.sha512` added. */
export interface VendorFile {
  readonly site: string;
  readonly path: string;
}

/** `minimal` is the server with its modules. `full` adds X-Pack or the bundled plugins, as the official image does. */
export type Edition = "minimal" | "full";

/** As Node names them. */
export interface Platform {
  readonly platform: string;
  readonly arch: string;
}

const SITES: Readonly<Record<Product, string>> = {
  elasticsearch: "https://artifacts.elastic.co",
  opensearch: "https://artifacts.opensearch.org",
};

const PLATFORMS: Readonly<Record<Product, Readonly<Record<string, string>>>> = {
  elasticsearch: {
    "linux x64": "linux-x86_64",
    "linux arm64": "linux-aarch64",
    "darwin x64": "darwin-x86_64",
    "darwin arm64": "darwin-aarch64",
    "win32 x64": "windows-x86_64",
  },
  opensearch: { "linux x64": "linux-x64", "linux arm64": "linux-arm64", "win32 x64": "windows-x64" },
};

/** Maven's names for the bundled plugins of OpenSearch that it does not have under their own. */
const MAVEN_NAMES: Readonly<Record<string, string>> = {
  "opensearch-alerting": "alerting",
  "opensearch-geospatial": "geospatial",
  "opensearch-ml": "opensearch-ml-plugin",
  "opensearch-neural-search": "neural-search",
  "opensearch-notifications": "notifications",
  "opensearch-sql": "opensearch-sql-plugin",
};

export function hasMinimalEdition({ product, version }: ServerName): boolean {
  return product === "opensearch" || !isAtLeast(version, "7.11");
}

/** What `full` has beyond `minimal`, for people. */
export function extrasOf(product: Product): string {
  return product === "opensearch" ? "the bundled plugins" : "X-Pack";
}

/** Undefined where the vendor builds nothing for the platform. Early versions lack more, which only the site knows. */
export function serverArchive(
  server: ServerName,
  edition: Edition,
  { platform, arch }: Platform,
): VendorFile | undefined {
  const { product, version } = server;
  const site = SITES[product];
  const type = platform === "win32" ? "zip" : "tar.gz";
  const build = PLATFORMS[product][`${platform} ${arch}`];
  if (product === "opensearch") {
    const [folder, name] = edition === "minimal" ? ["core", "opensearch-min"] : ["bundle", "opensearch"];
    const path = `/releases/${folder}/opensearch/${version}/${name}-${version}-${build}.${type}`;
    return build === undefined ? undefined : { site, path };
  }
  // X-Pack came into the archive with 6.3, and a JDK, and so a platform, with 7.0.
  const name = edition === "minimal" && isAtLeast(version, "6.3") ? "elasticsearch-oss" : "elasticsearch";
  const start = `/downloads/elasticsearch/${name}-${version}`;
  if (!isAtLeast(version, "7")) return { site, path: `${start}.${type}` };
  return build === undefined ? undefined : { site, path: `${start}-${build}.${type}` };
}

/** Undefined for a plugin that is only on Maven. */
export function pluginArchive({ product, version }: ServerName, name: string): VendorFile | undefined {
  const site = SITES[product];
  if (product === "elasticsearch")
    return { site, path: `/downloads/elasticsearch-plugins/${name}/${name}-${version}.zip` };
  if (name.startsWith("opensearch-")) return undefined;
  return { site, path: `/releases/plugins/${name}/${version}/${name}-${version}.zip` };
}

/** Where Maven would have an official plugin's zip. Elastic publishes none there. */
export function pluginCoordinates({ product, version }: ServerName, name: string): string | undefined {
  return product === "opensearch" ? `org.opensearch.plugin:${MAVEN_NAMES[name] ?? name}:${version}.0` : undefined;
}
