import { changesOf, dependenceOf, resourcesUsedBy } from "../api/changes.js";
import { indicesOf, type WrittenRequest } from "../api/request-kind.js";
import type { Event, History } from "./history.js";

/** The earlier changes to indices that can bear on the answer to a request. */
export function eventsBehind(request: WrittenRequest, history: History, dependence = dependenceOf(request)): Event[] {
  if (dependence === "nothing") return [];
  const inBody = request.path.includes("_bulk") ? changesOf(request).map(({ name }) => name) : [];
  const names = [...indicesOf(request), ...inBody];
  const named = history.since("index", names.length > 0 ? names : ["*"]);
  // Which indices an alias stands for is not kept.
  const events = named.some(({ does }) => does === "points") ? history.since("index", ["*"]) : named;
  return dependence === "documents" ? events : events.filter(({ does }) => does !== "fills");
}

/** The same for the pipelines, templates and scripts that it names. */
export function resourceEventsBehind(request: WrittenRequest, history: History): Event[] {
  return history.since("resource", resourcesUsedBy(request));
}
