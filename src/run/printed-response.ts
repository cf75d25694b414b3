import type { HttpResponse } from "../http/message.js";
import { leadingValues } from "../json/parse-value.js";
import { isList, member, toJson, type Value } from "../json/value.js";
import type { Reading } from "../plan/http/exchange.js";
import type { RequestStep } from "../plan/test.js";
import { Response } from "./response.js";

/** A response as a reader sees it in a terminal: JSON is JSON whatever its content type, and `jq` has had its turn. */
export class PrintedResponse extends Response {
  private read?: { readonly values?: readonly Value[] };

  constructor(
    http: HttpResponse,
    step: RequestStep,
    private readonly reading: Reading,
    missedWrite?: RequestStep,
  ) {
    super(http, step.method, step.at, missedWrite);
  }

  override get isStructured(): boolean {
    return this.values !== undefined || (super.isStructured && this.http.contentType.includes("yaml"));
  }

  /** Several JSON values are a list. */
  override get body(): Value {
    const { values } = this;
    if (!values) return super.body;
    const isPlain = values.length === 1 && super.isStructured && !this.http.isCut;
    const picked = (isPlain ? [super.body] : values).map((value) => this.picked(value));
    return picked.length === 1 && (this.reading.shown?.values ?? 0) <= 1 ? (picked[0] ?? null) : picked;
  }

  /** What is printed, as text. */
  get text(): string {
    if (this.reading.select.length === 0 || !this.values) return this.http.text;
    return typeof this.body === "string" ? this.body : toJson(this.body, "  ");
  }

  private picked(value: Value): Value {
    // An error is shown whole, whatever the command would have picked.
    if (this.http.status >= 400) return value;
    return this.reading.select.reduce<Value>(
      (outer, key) => (typeof key === "string" ? member(outer, key) : isList(outer) ? outer[key] : undefined) ?? null,
      value,
    );
  }

  private get values(): readonly Value[] | undefined {
    this.read ??= { values: this.readValues() };
    return this.read.values;
  }

  private readValues(): readonly Value[] | undefined {
    const { text, contentType, isCut } = this.http;
    const shown = this.reading.shown?.values ?? 0;
    if (shown === 0 && !contentType.includes("json") && !/^\s*[{[]/.test(text)) return undefined;
    const { values, isWhole } = leadingValues(text);
    if (values.length === 0 || (!isWhole && !isCut)) return undefined;
    // A page can only show the start of a stream.
    return isCut && shown > 0 ? values.slice(0, shown) : values;
  }
}

/** Whether a stream has given all that the page shows of it. */
export function hasAllShown({ shown }: Reading, text: string): boolean {
  if (!shown?.body) return true;
  if (shown.values > 0) return leadingValues(text).values.length >= shown.values;
  const lines = (whole: string): number => whole.match(/\S.*\n/g)?.length ?? 0;
  return lines(text) >= lines(`${shown.body.text.text}\n`);
}
