import type { ServerName } from "../api/product.js";

export type SettingValue = string | number | boolean | readonly (string | number | boolean)[];

/** Where the cluster comes from, after flags have overridden the file. */
export type ClusterOrigin =
  /** With no `provider`, a container where Docker answers and a local JVM elsewhere. */
  | { readonly kind: "server"; readonly server: ServerName; readonly provider?: "local" | "container" }
  /** `server` is what the configuration names beside the image, if anything: a hint at product and version. */
  | { readonly kind: "image"; readonly image: string; readonly server?: ServerName }
  | { readonly kind: "home"; readonly home: string }
  | { readonly kind: "url"; readonly url: string };

/** Paths are absolute. */
export interface ClusterConfig {
  readonly origin: ClusterOrigin;
  /** Nothing named a server, so `origin` holds the default one. */
  readonly defaulted: boolean;
  /** Of a local server. By default minimal, or full where there is no minimal one. */
  readonly distribution?: DistributionName;
  /** Absent for a server without a password. */
  readonly security?: SecurityConfig;
  readonly javaHome?: string;
  readonly idleTimeoutMs: number;
  readonly nodes: number;
  readonly plugins: readonly PluginSource[];
  readonly configDir?: string;
  /** Flat: nested keys are joined with dots. */
  readonly settings: Readonly<Record<string, SettingValue>>;
  readonly systemProperties: Readonly<Record<string, string>>;
}

export type DistributionName = "minimal" | "full" | "maven";

export interface SecurityConfig {
  readonly username?: string;
  readonly password?: string;
  readonly keystore?: Readonly<Record<string, string>>;
  readonly keystorePassword?: string;
}

export type PluginSource =
  /** One that the server's vendor publishes, such as `analysis-icu`. */
  | { readonly kind: "official"; readonly name: string }
  | { readonly kind: "zip"; readonly path: string }
  /** `group:artifact:version`, perhaps with `:type` and `:classifier`. */
  | { readonly kind: "maven"; readonly coordinates: string };

/** Where a service comes from, after flags have overridden the file. */
export type ServiceOrigin =
  | { readonly kind: "command"; readonly command: readonly string[] }
  /** `port` is the one inside the container. `command` replaces the image's own. */
  | { readonly kind: "image"; readonly image: string; readonly port: number; readonly command?: readonly string[] }
  | { readonly kind: "url"; readonly url: string; readonly writes: boolean };

/** Any HTTP server. */
export interface ServiceConfig {
  readonly origin: ServiceOrigin;
  /** Where its command runs: the configuration's folder. */
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** A path that answers 2xx once it is up. Without one, it is up once it answers at all. */
  readonly ready?: string;
  readonly startTimeoutMs: number;
  /** The files and folders that the server is known to be made from. */
  readonly sources: readonly string[];
  /** Nothing says what else it is made from, so any file may be a part of it. */
  readonly hasUnknownSources: boolean;
}

export type Severity = "off" | "warning" | "error";

export interface LintConfig {
  readonly rules: Readonly<Record<string, Severity>>;
  /** Pages, relative to `root`. */
  readonly allowUnconverted: readonly string[];
}

/** A named setup that pages get without naming it. */
export interface Attachment {
  readonly setup: string;
  /** Globs of the pages that always get it. */
  readonly pages: readonly string[];
  /** The indices that it makes. An example that uses one, and does not make it, gets it. */
  readonly indices: readonly string[];
}

/** `docs-test.yml` with its defaults filled in. Paths are absolute; globs are relative to `root`. */
export interface Config {
  /** The docs root: the configuration's folder. */
  readonly root: string;
  readonly file?: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly suites: readonly string[];
  readonly setups: string;
  readonly attach: readonly Attachment[];
  readonly apiSpec?: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly attributeFiles: readonly string[];
  readonly substitutions: Readonly<Record<string, string>>;
  readonly infer: boolean;
  readonly isolation: "snippet" | "page";
  readonly match: "exact" | "subset" | "shape";
  /** What pages call the server under test, beside this machine's own names. */
  readonly hosts: readonly string[];
  /** By their names in lower case. A value may still hold `${NAME}`. */
  readonly headers: Readonly<Record<string, string>>;
  readonly strict: boolean;
  readonly volatile: readonly string[];
  readonly timeoutMs: number;
  readonly lint: LintConfig;
  /** Only defaults, and not used, if there is a `service`. */
  readonly cluster: ClusterConfig;
  readonly service?: ServiceConfig;
}
