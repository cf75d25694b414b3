export type Product = "elasticsearch" | "opensearch";

export interface ServerName {
  readonly product: Product;
  readonly version: string;
}

const TITLES: Readonly<Record<Product, string>> = { elasticsearch: "Elasticsearch", opensearch: "OpenSearch" };

export function titleOf({ product, version }: ServerName): string {
  return `${TITLES[product]} ${version}`;
}
