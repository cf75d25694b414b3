import { curlPorts, holdsCurl, holdsRawHttp } from "../plan/http/detect.js";
import { modifiersOf } from "../plan/modifiers.js";
import { opensWithRequest } from "../plan/roles.js";
import type { Project } from "../project/project.js";
import type { Role } from "./gradle/stand-in.js";
import { countMentions, type Mentions } from "./server.js";

export interface Survey {
  readonly pages: number;
  /** Request blocks that a language or a directive marks as tests. */
  readonly marked: number;
  /** Those that only `infer: true` finds. */
  readonly unmarked: number;
  /** Blocks with `curl` commands or raw HTTP. */
  readonly http: number;
  /** How many of their commands name each port of this machine. */
  readonly ports: ReadonlyMap<number, number>;
  readonly hasDirectives: boolean;
  readonly mentions: Mentions;
  /** The named setups and teardowns that pages ask for. */
  readonly wanted: Readonly<Record<Role, ReadonlySet<string>>>;
}

/** `project` infers. */
export async function surveyPages(project: Project, signal?: AbortSignal): Promise<Survey> {
  const files = project.finder.under();
  const counts = { marked: 0, unmarked: 0, http: 0 };
  const ports = new Map<number, number>();
  let hasDirectives = false;
  const mentions = { elasticsearch: 0, opensearch: 0 };
  const wanted = { setup: new Set<string>(), teardown: new Set<string>() };
  for (const file of files) {
    signal?.throwIfAborted();
    const { source, snippets, blocks } = await project.load(file);
    countMentions(source.text, mentions);
    hasDirectives ||= blocks.some(({ directives }) => directives.length > 0);
    const http = new Set(blocks.filter((block) => holdsCurl(block) || holdsRawHttp(block)));
    counts.http += http.size;
    for (const port of [...http].flatMap(curlPorts)) ports.set(port, (ports.get(port) ?? 0) + 1);
    for (const { snippet, inferred, modifiers } of snippets) {
      if (opensWithRequest(snippet) && !http.has(snippet)) counts[inferred ? "unmarked" : "marked"]++;
      for (const role of ["setup", "teardown"] as const) {
        for (const name of modifiersOf(modifiers, role).flatMap(({ names }) => names)) wanted[role].add(name);
      }
    }
  }
  return { pages: files.length, ...counts, ports, hasDirectives, mentions, wanted };
}

const SEARCH_PORT = 9200;

/** The server of docs that are not about a search cluster, with the port that their commands name most often. */
export function serviceOf({ marked, unmarked, http, ports, mentions }: Survey): { readonly port?: number } | undefined {
  const [port] = [...ports].sort((a, b) => b[1] - a[1])[0] ?? [];
  const searchMentions = mentions.elasticsearch + mentions.opensearch;
  if (http === 0 || port === SEARCH_PORT) return undefined;
  // Docs of a search cluster have commands for its dashboards and its log shippers too.
  const isOther = searchMentions === 0 || (http > marked + unmarked && searchMentions < http);
  return isOther ? { port } : undefined;
}
