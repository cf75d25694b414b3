import { nodeValue } from "../json/node.js";
import { toJson } from "../json/value.js";
import { formatPath } from "../match/difference.js";
import type { AssertionStep, RequestStep, Step, StoreStep } from "../plan/test.js";
import { formatCatch } from "../run/caught.js";

/** What a step holds the response to, or takes from it, in words. */
export function expectationsOf(step: Step): string[] {
  switch (step.kind) {
    case "request":
      return ofRequest(step);
    case "result":
      return step.expected
        ? [`Expects this response, ${step.at.file}:${step.at.line}`, step.expected.text.text.trimEnd()]
        : [`The result block at ${step.at.file}:${step.at.line} is empty, so the test fails here.`];
    case "assertion":
      return [`Expects ${assertionText(step)}`];
    case "store":
      return [`Stores ${storedText(step)} as $${step.name}`];
    case "analyzers":
      return [
        `Sends random texts to /${step.index}/_analyze, which are not shown, and expects the same tokens from the analyzers ${step.first} and ${step.second}`,
      ];
  }
}

function ofRequest({ catch: caught, ignore, warnings, nodeSelector, path, reading }: RequestStep): string[] {
  if (caught?.kind === "param") return [`Sends nothing for ${path.join("/")}, because of catch: param`];
  const head = reading?.shown?.head;
  return [
    ...(nodeSelector ? ["A run sends this to the node that its node_selector picks"] : []),
    ...(caught ? [`Expects this to fail with ${formatCatch(caught)}`] : []),
    ...(head
      ? [`Expects the status ${head.status}`, ...head.headers.map(({ written, text }) => `${written}: ${text}`)]
      : []),
    ...(reading?.select.length ? [`Only ${formatPath(reading.select)} of the response is compared`] : []),
    ...(ignore.length > 0 ? [`Accepts the status ${ignore.join(" or ")} too`] : []),
    ...warnings.map(
      ({ text, isPattern, required }) =>
        `${required ? "Expects" : "Allows"} ${isPattern ? "a warning that matches" : "the warning"}: ${text}`,
    ),
  ];
}

function assertionText({ path, assertion }: AssertionStep): string {
  const expected = "expected" in assertion ? `: ${toJson(nodeValue(assertion.expected.root))}` : "";
  const margin = assertion.name === "close_to" ? `, within ${assertion.error.value}` : "";
  return `${assertion.name} of ${path || "the response"}${expected}${margin}`;
}

function storedText({ from }: StoreStep): string {
  if ("text" in from) return JSON.stringify(from.text);
  return "path" in from ? from.path || "the response" : `${from.credentials.join(":")} in Base64`;
}
