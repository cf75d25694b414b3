// The floor of a run: it starts the same servers, sends the recorded requests, and looks at nothing but the statuses.
// Usage: replay.mjs RECORDING [OPTIONS]   OPTIONS is JSON, as for `check`. Without it, the recorded servers still run.
import fs from "node:fs";
import { Pool } from "undici";

const [recording, options] = process.argv.slice(2);

async function start() {
  const [{ loadConfig }, { startServer }] = await Promise.all([
    import("../dist/config/load-config.js"),
    import("../dist/server/start-server.js"),
  ]);
  const observer = { progress() {}, log() {} };
  return startServer({
    config: loadConfig(JSON.parse(options)).cluster,
    observer,
    signal: new AbortController().signal,
  });
}

/** Gives how many requests got another status than in the recording, as those with an id of the old server do. */
async function replay({ origin, requests }) {
  const server = options && (await start());
  const pool = new Pool(server ? server.urls[0] : origin);
  const running = new Set();
  let [answered, different] = [0, 0];
  for (const { status, after, body, ...request } of requests) {
    while (answered < after && running.size > 0) await Promise.race(running);
    const bytes = body && Buffer.from(body, "base64");
    const exchange = pool
      .request({ ...request, body: bytes, reset: request.method === "HEAD" })
      .then(async (response) => {
        await response.body.arrayBuffer();
        answered++;
        if (response.statusCode !== status) different++;
        running.delete(exchange);
      });
    running.add(exchange);
  }
  await Promise.all(running);
  await Promise.all([pool.close(), server?.stop()]);
  return different;
}

const servers = JSON.parse(fs.readFileSync(recording, "utf8"));
const different = (await Promise.all(servers.map(replay))).reduce((sum, count) => sum + count, 0);
console.log(`${servers.flatMap(({ requests }) => requests).length} requests, ${different} with another status`);
