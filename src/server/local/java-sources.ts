import type { Product } from "../../api/product.js";

/** In the server's home: one archived class of each jar. */
export const FIRST_CLASSES = "first-classes.txt";
export const QUICK_MAIN = "DocsTestMain";
export const SHARED_LOOKUPS = "DocsTestLookups";

export function mainClassOf(product: Product): string {
  return product === "elasticsearch"
    ? "org.elasticsearch.bootstrap.Elasticsearch"
    : "org.opensearch.bootstrap.OpenSearch";
}

/**
 * The JVM looks at a jar's file when it takes the jar's first class from an archive, with the rights of the caller.
 * Under the security manager that may be a script, which has none, so it is done for every jar beforehand.
 */
export function quickMainSource(product: Product): string {
  return `package org.${product}.bootstrap;

import java.nio.file.*;

public final class ${QUICK_MAIN} {
  public static void main(String[] args) throws Exception {
    Path names = Paths.get("${FIRST_CLASSES}");
    if (Files.exists(names)) {
      for (String name : Files.readAllLines(names)) ClassLoader.getSystemClassLoader().loadClass(name);
    }
    ${mainClassOf(product)}.main(args);
  }
}
`;
}

/** Painless builds a read-only table of its API for each of some twenty contexts, and most are the same table. */
export function sharedLookupsSource(product: Product): string {
  return `package org.${product}.painless.lookup;

import java.util.*;

public final class ${SHARED_LOOKUPS} {
  private static final Map<List<?>, PainlessLookup> BUILT = new HashMap<>();

  @SuppressWarnings({"rawtypes", "unchecked"})
  public static synchronized PainlessLookup buildFromWhitelists(List whitelists) {
    if (!BUILT.containsKey(whitelists)) {
      BUILT.put(new ArrayList<>(whitelists), PainlessLookupBuilder.buildFromWhitelists(whitelists));
    }
    return BUILT.get(whitelists);
  }
}
`;
}
