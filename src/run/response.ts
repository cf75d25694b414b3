import { mayShowOpaqueId, withoutOpaqueIds } from "../api/additions.js";
import type { HttpResponse } from "../http/message.js";
import { JsonError } from "../json/json-scanner.js";
import { nodeValue } from "../json/node.js";
import { parseValue } from "../json/parse-value.js";
import { parseYaml } from "../json/parse-yaml.js";
import type { Value } from "../json/value.js";
import type { RequestStep } from "../plan/test.js";
import { MappedText } from "../text/mapped-text.js";
import { ProblemError } from "../text/problem.js";
import { type Place, sourceFile } from "../text/source-file.js";
import { fail } from "./failure.js";

/** A response whose body is parsed only if something looks at it: nothing looks at most of a setup's. */
export class Response {
  private parsed?: Value;

  constructor(
    readonly http: HttpResponse,
    readonly method: string,
    /** Its request's place. */
    readonly at: Place,
    /** It answers a search that ran before this write was refreshed, so a reader gets another answer. */
    readonly missedWrite?: RequestStep,
  ) {}

  get isStructured(): boolean {
    return /(?<!nd)json|yaml/.test(this.http.contentType) && this.http.text !== "";
  }

  /** A text response is a string. The answer to a HEAD is null. */
  get body(): Value {
    if (!this.isStructured) return this.method === "HEAD" ? null : this.http.text;
    this.parsed ??= this.parse();
    return this.parsed;
  }

  private parse(): Value {
    try {
      if (this.http.contentType.includes("json")) {
        const value = parseValue(this.http.text);
        return mayShowOpaqueId(this.http.text) ? withoutOpaqueIds(value) : value;
      }
      const [tree] = parseYaml(MappedText.of(sourceFile("response", this.http.text)));
      return tree ? nodeValue(tree.root) : null;
    } catch (error) {
      if (!(error instanceof JsonError || error instanceof ProblemError)) throw error;
      return fail(this.at, `the response cannot be read: ${error.message}`);
    }
  }
}
