import { StringDecoder } from "node:string_decoder";
import { stripVTControlCharacters } from "node:util";
import type { ServerObserver } from "../server.js";

const KEPT_LINES = 60;
const LINE_LENGTH = 2000;
/** Of a stack trace, only the top says much, and the rest would push the cause out of the tail. */
const KEPT_FRAMES = 3;

/** The output of a cluster's nodes, line by line. */
export class ServerLog {
  readonly #lines: string[] = [];
  /** By node. The last words of a server may lack a line break. */
  readonly #unfinished: string[] = [];

  constructor(
    private readonly observer: ServerObserver,
    private readonly nodes: number,
  ) {}

  /** Gives the function that takes one node's output. */
  writerFor(node: number): (chunk: Buffer) => void {
    const prefix = this.nodes > 1 ? `[${node}] ` : "";
    const decoder = new StringDecoder("utf8");
    let frames = 0;
    return (chunk) => {
      const lines = ((this.#unfinished[node] ?? "") + decoder.write(chunk)).split(/\r?\n/);
      this.#unfinished[node] = (lines.pop() ?? "").slice(0, LINE_LENGTH);
      for (const raw of lines) {
        const line = stripVTControlCharacters(raw.slice(0, LINE_LENGTH));
        if (line.trim() === "") continue;
        this.observer.log(prefix + line);
        frames = /^\s+(at |\.\.\. \d+ more)/.test(line) ? frames + 1 : 0;
        if (frames <= KEPT_FRAMES && this.#lines.push(prefix + line) > KEPT_LINES) this.#lines.shift();
      }
    };
  }

  tail(): string {
    return [...this.#lines, ...this.#unfinished.filter((text) => text.trim()).map(stripVTControlCharacters)].join("\n");
  }
}
