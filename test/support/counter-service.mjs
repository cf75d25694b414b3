// A service for tests. POST /count adds one to a number that it keeps in its folder, and GET /count gives it.
// With JOURNAL, it writes a line there for its start and for each request.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

const [port, folder = "."] = process.argv.slice(2);
const { JOURNAL, FIXED_PORT, TOKEN, READY_AFTER_MS = 0, HOST = "127.0.0.1" } = process.env;
const file = path.join(folder, "count");
const count = () => (fs.existsSync(file) ? Number(fs.readFileSync(file, "utf8")) : 0);
const note = (event) => JOURNAL && fs.appendFileSync(JOURNAL, `${JSON.stringify({ pid: process.pid, ...event })}\n`);

const ROUTES = {
  "GET /health": () => ({}),
  "GET /count": () => ({ count: count() }),
  "POST /count": () => {
    fs.writeFileSync(file, String(count() + 1));
    return { count: count() };
  },
  "GET /settings": () => ({ greeting: process.env.GREETING, password: process.env.DOCS_TEST_PASSWORD ?? null }),
  "GET /echo": (url) => Object.fromEntries([...url.searchParams].filter(([name]) => name === "text")),
  "GET /crash": () => {
    fs.writeSync(2, "the counter has overflowed");
    process.exit(1);
  },
};

const server = http.createServer((request, response) => {
  const url = new URL(request.url, "http://localhost");
  const isReady = performance.now() >= Number(READY_AFTER_MS) && request.headers["x-token"] === TOKEN;
  if (url.pathname !== "/health") note({ request: `${request.method} ${request.url}`, headers: request.headers });
  const body = isReady ? ROUTES[`${request.method} ${url.pathname}`]?.(url) : undefined;
  const headers = { "content-type": "application/json", warning: '299 counter "counting is deprecated"' };
  response.writeHead(body ? 200 : isReady ? 404 : 503, headers).end(JSON.stringify(body ?? { error: "no" }));
});

const listen = () => server.listen(Number(port), HOST, () => note({ started: process.argv.slice(2) }));
if (FIXED_PORT) http.createServer().listen(Number(FIXED_PORT), HOST, listen);
else listen();
