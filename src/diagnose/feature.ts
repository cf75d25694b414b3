import type { AbsentFeature } from "../api/lack.js";
import type { ClusterConfig } from "../config/config.js";
import { curedBy, type Diagnosis } from "./failed-test.js";

/** The cure depends on who puts the server together. */
export function diagnoseFeature(feature: AbsentFeature, { origin, distribution }: ClusterConfig): Diagnosis {
  if (feature.kind === "security") {
    const cure = origin.kind === "url" ? "Run it on a server with security on." : "Set cluster.security: true.";
    return curedBy(
      { code: "security", names: [] },
      `This needs the server's security, which is off or absent. ${cure}`,
    );
  }
  if (feature.kind !== "component") {
    const hint =
      feature.kind === "licence"
        ? `The server's licence does not cover ${feature.name}. Set xpack.license.self_generated.type: trial in cluster.settings.`
        : `This needs ${feature.name}, which this server is not set up with. Give it that under cluster, or skip the test.`;
    return curedBy({ code: feature.kind, names: [feature.name] }, hint);
  }
  const { component, extension, name } = feature;
  const noun = { module: "module", bundled: "plugin", plugin: "plugin", "x-pack": "X-Pack module" }[component.kind];
  const subject =
    { analysis: name, feature: name, endpoint: `The endpoint ${name}` }[extension as string] ??
    `The ${extension} ${name}`;
  const lack = `${subject} comes from the ${noun} ${component.name}, which this server lacks.`;
  const names = [component.name];
  if (origin.kind === "url") return curedBy({ code: "install", names }, `${lack} Install it on that server.`);
  if (component.kind === "plugin") return curedBy({ code: "plugin", names }, `${lack} Add it to cluster.plugins.`);
  return origin.kind === "server" && distribution !== "full"
    ? curedBy({ code: "distribution", names }, `${lack} Set cluster.distribution: full.`)
    : curedBy(
        { code: "install", names },
        `${lack} The vendor's full distribution has it, and a build from Maven does not.`,
      );
}
