import http from "node:http";
import { stringify } from "yaml";
import { check } from "../../src/index.js";
import { scratch } from "./scratch.js";

/** A server on loopback that records each request. `answer(request, response)` may answer it; if not, it gets `{}`. */
export async function recordingServer(answer = () => false) {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    if (request.url !== "/ready")
      requests.push({ method: request.method, url: request.url, headers: request.headers, body });
    if (!answer(request, response)) response.setHeader("content-type", "application/json").end("{}");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  const docs = (files, config = {}) =>
    scratch({
      ...(typeof files === "string" ? { "page.md": files } : files),
      "docs-test.yml": stringify({
        infer: true,
        isolation: "page",
        ...config,
        service: { url, writes: true, ready: "/ready" },
      }),
    });
  return {
    url,
    requests,
    docs,
    check: (files, config, options) => check({ cwd: docs(files, config), ...options }),
    close: () => server.close().closeAllConnections(),
  };
}
