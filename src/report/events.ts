import type { HttpRequest, HttpResponse } from "../http/message.js";
import type { ListedTest, Report, TestResult } from "./report.js";

/** What happens in a run, as it happens. The last event is `end`, unless the run was never under way. */
export type CheckEvent =
  /** A step of a download or of a server's start. A download has one for each percent. */
  | { readonly type: "progress"; readonly message: string; readonly percent?: number }
  /** Something that the user should know, such as that a server was replaced. */
  | { readonly type: "notice"; readonly message: string }
  | { readonly type: "planned"; readonly tests: readonly ListedTest[] }
  | { readonly type: "test"; readonly result: TestResult }
  /** Only with `verbose`. A request that got no answer has no response. */
  | { readonly type: "exchange"; readonly request: HttpRequest; readonly response?: HttpResponse }
  /** Only with `verbose`: a line of the server's log. */
  | { readonly type: "log"; readonly line: string }
  | { readonly type: "end"; readonly report: Report };

export interface ReporterContext {
  /** The reporter's file, or standard output. */
  write(text: string): void;
  /** Set if `write` goes to a terminal. */
  readonly terminal?: { readonly columns: number };
  readonly colors: boolean;
  /** The absolute path that the pages of the report are relative to. */
  readonly root: string;
  readonly cwd: string;
  /** Nothing is folded. */
  readonly showAll?: boolean;
  readonly command: "check" | "lint" | "merge-reports";
}

export type Reporter = (event: CheckEvent) => void;
