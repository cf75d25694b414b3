export const MEGABYTE = 1024 * 1024;

/** What one page or one response may cost. docs/reference/safety.md states each of them. */
export const LIMITS = {
  fileBytes: 16 * MEGABYTE,
  fileLines: 500_000,
  blocks: 50_000,
  requestsPerSnippet: 20_000,
  /** Characters of one block of shell commands or raw HTTP, and of one word after its variables are replaced. */
  shellLength: MEGABYTE,
  /** Commands in one block, and URLs that one `curl` command stands for. */
  commandsPerSnippet: 1000,
  redirects: 20,
  responseBytes: 32 * MEGABYTE,
  /** Values in one page, YAML file or response. */
  values: 1_000_000,
  /** Tokens of YAML in one file, result or response: its parser needs far more memory than JSON's. */
  yamlTokens: 500_000,
  nesting: 200,
  includeDepth: 16,
  includesPerSnippet: 1000,
  attributeLength: 16_384,
  yamlAliases: 1000,
  /** Characters of one snippet, after its includes and substitutions. */
  snippetLength: 16 * MEGABYTE,
  /** Lines of a page that `lint` has Asciidoctor render. */
  renderedLines: 50_000,
  /** Expressions that `init` evaluates in a Gradle script. */
  buildSteps: 2_000_000,
  patternMs: 2000,
  /** For all the snippets of a page together: characters, and time in patterns and includes. */
  pageLength: 32 * MEGABYTE,
  pageMs: 5000,
  /** The archive of a server or a plugin. */
  downloadBytes: 2000 * MEGABYTE,
  unpackedBytes: 6000 * MEGABYTE,
  archiveEntries: 100_000,
  archiveDepth: 64,
} as const;
