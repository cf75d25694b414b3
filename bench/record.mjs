// Loaded into a run of docs-test with --import. It writes every request that was answered, the clean-up's too, to the
// file that RECORDING names: one list for each server.
import { subscribe } from "node:diagnostics_channel";
import fs from "node:fs";

const file = process.env.RECORDING;
// The helper processes of docs-test must not write over it.
delete process.env.RECORDING;

const servers = new Map();
const sent = new WeakMap();

subscribe("undici:request:create", ({ request }) => {
  const { method, path, headers, body } = request;
  const origin = String(request.origin);
  const server = servers.get(origin) ?? { origin, requests: [], answered: 0 };
  servers.set(origin, server);
  // `after` is how many answers had come by then, so that a replay overlaps the same requests.
  const entry = { method, path, headers: [...headers], body: body?.toString("base64"), after: server.answered };
  server.requests.push(entry);
  sent.set(request, { server, entry });
});

subscribe("undici:request:headers", ({ request, response }) => {
  const { server, entry } = sent.get(request);
  entry.status = response.statusCode;
  server.answered++;
});

process.once("exit", () => {
  const answered = [...servers.values()].map(({ origin, requests }) => ({
    origin,
    requests: requests.filter(({ status }) => status !== undefined),
  }));
  // Docker's own API is asked over HTTP too.
  const ofClusters = answered.filter(({ origin, requests }) => /:\d+$/.test(origin) && requests.length > 0);
  if (file) fs.writeFileSync(file, JSON.stringify(ofClusters));
});
