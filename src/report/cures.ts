import type { CureCode } from "../diagnose/cause.js";
import { counted } from "../text/wording.js";

/** `follows` holds those whose cause the report does not show as a failed test. */
export type FoldCode = CureCode | "follows";

interface Wording {
  /** What the tests do: the verb for one of them, for more, and the rest. `names` has the commonest first. */
  readonly what: (names: readonly string[]) => readonly [one: string, many: string, rest: string];
  readonly cure: string;
  /** What stands before the list of names. */
  readonly list?: string;
}

const needs = (rest: string) => ["needs", "need", rest] as const;
const uses = (rest: string) => ["uses", "use", rest] as const;

function firstOrOthers([first = "", ...others]: readonly string[], noun: string, plural?: string): string {
  return others.length === 0
    ? first
    : `${first} or ${counted(others.length, `other ${noun}`, plural && `other ${plural}`)}`;
}

const components = (names: readonly string[]) => needs(firstOrOthers(names, "module or plugin", "modules and plugins"));

/** In the order in which they are shown when they are as large: the cheapest cure first. */
export const WORDINGS: Readonly<Record<FoldCode, Wording>> = {
  server: { what: () => ["fails", "fail", "because the server died, hung or was overloaded"], cure: "run again" },
  distribution: { what: components, cure: "set cluster.distribution: full" },
  plugin: { what: (names) => needs(firstOrOthers(names, "plugin")), cure: "list each in cluster.plugins" },
  security: { what: () => needs("the server's security"), cure: "set cluster.security: true" },
  install: { what: components, cure: "use a server that has them, such as the official image" },
  licence: {
    what: (names) => needs(`a licence for ${firstOrOthers(names, "feature")}`),
    cure: "start a trial licence",
  },
  environment: { what: () => needs("a server that is set up in another way"), cure: "configure it so, or skip them" },
  index: {
    what: (names) => uses(`${counted(names.length, "index", "indices")} that no earlier example makes`),
    cure: "make each in setups/NAME.console, and set attach: { NAME: { indices: [INDEX] } }",
    list: "A setup would cure the most for: ",
  },
  content: {
    what: () => uses("documents or fields that the page never writes"),
    cure: "add them to the page, or attach a setup",
  },
  resource: {
    what: () => uses("something else that the page never makes"),
    cure: "make it on the page, or attach a setup",
  },
  volatile: {
    what: () => ["differs", "differ", "only in values that change from run to run"],
    cure: "list their paths under volatile",
  },
  order: { what: () => ["has", "have", "a tie, which the server may order either way"], cure: "add a sort" },
  follows: {
    what: () => ["follows", "follow", "from an error, a known failure or a test that was not selected"],
    cure: "fix that first",
  },
};
