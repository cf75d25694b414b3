import { dependenceOf } from "../api/changes.js";
import type { ClusterInfo } from "../api/identity.js";
import { absentData, absentFeature, type Refusal } from "../api/lack.js";
import { isOverloaded, isUnreadable } from "../api/server-error.js";
import type { RequestStep } from "../plan/test.js";
import { diagnoseAbsentData } from "./absent-data.js";
import { eventsBehind, resourceEventsBehind } from "./dependence.js";
import { curedBy, type Diagnosis, type FailedTest, following } from "./failed-test.js";
import { diagnoseFeature } from "./feature.js";
import { failedAmong, type History } from "./history.js";
import { diagnoseNewerVersion } from "./newer-version.js";

/** A search cluster refused a request, or a part of it. */
export function diagnoseRefusal(
  refusal: Refusal & { readonly request: RequestStep },
  server: ClusterInfo,
  history: History,
  failed: FailedTest,
): Diagnosis {
  const { request, error } = refusal;
  const feature = absentFeature(refusal, server);
  if (feature) return diagnoseFeature(feature, failed.project.config.cluster);
  if (isOverloaded(error))
    return curedBy(
      { code: "server", names: [] },
      "The server is short of memory, disk or threads. Run it again, with fewer --jobs.",
    );
  const absent = absentData(refusal);
  if (absent) return diagnoseAbsentData(absent, request, history, failed);
  const unexplained = diagnoseNewerVersion(failed, server) ?? { cause: "page" };
  if (isUnreadable(error)) return unexplained;
  // A definition stands by itself. Any other request can be refused for want of a mapping, a setting or a pipeline.
  const isDefinition = request.method === "PUT" && request.path.filter(Boolean).length === 1;
  const dependence = isDefinition || dependenceOf(request) === "nothing" ? "nothing" : "definition";
  const used = request.method === "PUT" && dependence === "nothing" ? [] : resourceEventsBehind(request, history);
  const blamed = failedAmong([...eventsBehind(request, history, dependence), ...used]);
  return blamed ? following(blamed) : unexplained;
}
