import * as z from "zod";

export const DURATION = /^(\d+(?:\.\d+)?)\s*(ms|s|m|h|d)$/;
export const SERVER = /^(elasticsearch|opensearch):(\d+\.\d+\.\d+(?:-[\w.]+)?)$/;
export const SERVER_EXAMPLE = "elasticsearch:8.17.0 or opensearch:2.19.6";

const text = z.string().min(1, "must not be empty");
const texts = z.array(text);
const scalar = z.union([z.string(), z.number(), z.boolean()], "must be text, a number, true or false");
const scalars = z.record(z.string(), scalar);
const notDuration = "must be a duration with its unit, such as 500ms, 60s, 5m or 2h";
const duration = z.string(notDuration).regex(DURATION, notDuration);
const notServer = `must be a product and its full version, such as ${SERVER_EXAMPLE}`;

const security = z.strictObject({
  username: z
    .string()
    .regex(/^[A-Za-z][\w.-]{0,63}$/, "must start with a letter, and have only letters, digits, _, . and -")
    .describe("The user that docs-test signs in as. Default: docs-test."),
  password: z
    .string()
    .regex(/^[ -~]{6,72}$/, "must have 6 to 72 ASCII characters")
    .describe("That user's password. By default each server gets a random one."),
  keystore: z
    .record(z.string().regex(/^[\w.-]{1,1000}$/), z.string().max(16_000))
    .describe("Secure settings, by their dotted names."),
  keystorePassword: z
    .string()
    .regex(/^[ -~]{1,128}$/, "must have 1 to 128 ASCII characters")
    .describe("The password of the server's keystore. By default it has none."),
});

const cluster = z.strictObject({
  server: z.string(notServer).regex(SERVER, notServer).describe(`The product and version to start: ${SERVER_EXAMPLE}.`),
  provider: z
    .enum(["local", "container"])
    .describe("By default a container where Docker answers, and a local JVM elsewhere."),
  distribution: z
    .enum(["minimal", "full", "maven"])
    .describe("Of a local server: minimal (the default where there is one), full as in the official image, or maven."),
  security: z
    .union(
      [z.boolean(), security.partial()],
      "must be true, false, or have username, password, keystore or keystorePassword",
    )
    .describe("With true, the server has a password, and docs-test signs in."),
  image: text.describe("A container image to start instead of the official one."),
  home: text.describe("An unpacked server to start. Nothing is written into it."),
  url: text.describe("A running cluster to use. It is refused if it holds indices."),
  javaHome: text.describe("The JDK for a local server. By default a suitable one is looked for."),
  idleTimeout: duration.describe("How long a warm cluster waits for a run before it stops. Default: 2h."),
  nodes: z.int().min(1).max(16).describe("The nodes of each cluster. Default: 1."),
  plugins: texts.describe("Names of official plugins, zip files, or Maven coordinates as group:artifact:version."),
  configDir: text.describe("A folder to copy into the server's config folder."),
  settings: z.record(z.string(), z.unknown()).describe("Node settings, dotted or nested."),
  systemProperties: scalars.describe("System properties of the server's JVM."),
});

const service = z.strictObject({
  command: z
    .array(z.union(scalar.options, 'must be text. Put quotes around a word with braces: "{port}"'))
    .min(1, "must name a program")
    .describe("The program and its arguments, run with no shell. {port} is a free port, and {dir} a fresh folder."),
  image: text.describe("A container image to start. It needs port."),
  port: z.int().min(1).max(65_535).describe("The port that the server listens on inside the container."),
  url: text.describe("A running server to use. Only reads are sent to it, unless writes is true."),
  writes: z.boolean().describe("Send writes to the server at url too. Nothing undoes them."),
  env: scalars.describe("Environment variables of the server. They may use {port} and {dir}."),
  ready: z
    .string()
    .regex(/^\/(?![/\\])[\x21-\x7e]*$/, "must be a path, such as /health")
    .describe("A path that answers 2xx once the server is up."),
  startTimeout: duration.describe("How long the server may take to be ready. Default: 60s, or 5s at a url."),
  sources: texts.describe(
    "The files and folders that the server is made from. If one changes, every test is affected.",
  ),
});

const lint = z.strictObject({
  rules: z.record(z.string(), z.enum(["off", "warning", "error"])).describe("The severity of each rule, by its name."),
  allowUnconverted: texts.describe("Pages that may hold unconverted snippets."),
});

const attachment = z.strictObject({
  pages: texts.describe("Globs of the pages that get this setup."),
  indices: texts.describe("The indices that this setup makes. An example that uses one without making it gets it."),
});

/** `docs-test.yml`. The JSON Schema in the package is made from it. */
export const configSchema = z
  .strictObject({
    include: texts.describe("Globs of the pages."),
    exclude: texts.describe("Globs of pages and suites to leave out."),
    suites: texts.describe("Globs of YAML REST test files."),
    setups: text.describe("The folder of named setups. Teardowns are in its teardowns/. Default: setups."),
    attach: z.record(z.string(), attachment.partial()).describe("By name, setups that pages get without naming them."),
    apiSpec: text
      .nullable()
      .describe("An OpenAPI file, or a folder of REST API spec files. They add to or replace the built-in API names."),
    attributes: scalars.describe("AsciiDoc attributes. They win over those of pages and attribute files."),
    attributeFiles: texts.describe("AsciiDoc files whose attribute entries hold for every page."),
    substitutions: scalars.describe(
      "Values for {version} and the other default substitutions, and for the variables of curl commands.",
    ),
    infer: z.boolean().describe("Find tests in docs with no directives."),
    isolation: z.enum(["snippet", "page"]).describe("With page, there is no clean-up between the snippets of a page."),
    match: z
      .enum(["exact", "subset", "shape"])
      .describe("With subset, a result may leave keys out. With shape, only its keys and their types are compared."),
    hosts: z
      .array(
        z
          .string()
          .regex(
            /^(?:https?:\/\/)?[^\s/]+\/?$/i,
            "must be a host, such as api.example.com or api.example.com:8443, with no path",
          ),
      )
      .describe("What curl commands and raw HTTP blocks call the server under test, beside localhost and 127.0.0.1."),
    headers: scalars.describe(
      "Headers for every request. A value may name an environment variable, with a dollar sign and braces.",
    ),
    strict: z.boolean().describe("With true, a doubt fails its test."),
    volatile: texts.describe("Paths whose values are not compared, such as took or hits.hits.*._score."),
    timeout: duration.describe("The time for one request. Default: 60s."),
    lint: lint.partial(),
    cluster: cluster.partial(),
    service: service.partial().describe("Instead of cluster: any HTTP server."),
  })
  .partial();

export type ConfigFile = z.infer<typeof configSchema>;

/** The keys that are allowed under `path`. */
export function keysUnder(path: readonly PropertyKey[]): string[] {
  const schemas: Record<string, z.ZodObject> = {
    "": configSchema,
    cluster,
    "cluster.security": security,
    service,
    lint,
  };
  if (path.length === 2 && path[0] === "attach") return Object.keys(attachment.shape);
  return Object.keys(schemas[path.join(".")]?.shape ?? {});
}
