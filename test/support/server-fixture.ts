import assert from "node:assert/strict";
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { ServerName } from "../../src/api/product.js";
import type { ClusterConfig } from "../../src/config/config.js";
import { ClusterError, messageOf } from "../../src/errors.js";
import { cacheFolder } from "../../src/server/download/cache.js";
import { namesIn } from "../../src/server/file-tree.js";
import { findJdk } from "../../src/server/local/jdk.js";
import type { Server, ServerRequest } from "../../src/server/server.js";
import { startServer } from "../../src/server/start-server.js";

export const ELASTICSEARCH_7: ServerName = { product: "elasticsearch", version: "7.6.2" };
export const OPENSEARCH_2: ServerName = { product: "opensearch", version: "2.19.6" };

export function local(server: ServerName, more: Partial<ClusterConfig> = {}): ClusterConfig {
  const defaults = { defaulted: false, idleTimeoutMs: 0, nodes: 1, plugins: [], settings: {}, systemProperties: {} };
  return { origin: { kind: "server", server, provider: "local" }, ...defaults, ...more };
}

export const waiting = { observer: { progress: () => {}, log: () => {} }, signal: new AbortController().signal };

export function start(config: ClusterConfig, more: Partial<ServerRequest> = {}): Promise<Server> {
  return startServer({ config, ...waiting, ...more });
}

/** Waits for the processes that turn recordings into class-data archives. */
export function archivesMade(label = "elasticsearch-7.6.2"): Promise<void> {
  const recordings = () =>
    namesIn(path.join(cacheFolder(), "class-data-1")).filter(
      (name) => name.startsWith(label) && /recording$/.test(name),
    );
  return eventually(() => assert.deepEqual(recordings(), []), 180);
}

export async function using(config: ClusterConfig, use: (server: Server) => Promise<void>): Promise<void> {
  const server = await start(config);
  await use(server).finally(() => server.stop());
}

export async function refused(config: ClusterConfig, message: RegExp): Promise<void> {
  await assert.rejects(
    using(config, async () => {}),
    (error) => {
      assert.ok(error instanceof ClusterError, messageOf(error));
      assert.match(error.message, message);
      return true;
    },
  );
}

export function send(url: string | undefined, request: string, body?: object): Promise<Response> {
  const [method, target] = request.split(" ");
  return fetch(`${url}${target}`, {
    method,
    body: JSON.stringify(body),
    headers: { "content-type": "application/json" },
  });
}

/** The text of the first node's answer, which must be a success. */
export async function ask(server: Pick<Server, "urls">, request: string, body?: object): Promise<string> {
  const response = await send(server.urls[0], request, body);
  const text = await response.text();
  assert.ok(response.ok, `${request}: ${text}`);
  return text.trim();
}

export function skip(context: Mocha.Context, reason: string): never {
  console.log(`      skipped: ${reason}`);
  context.skip();
}

export function needsJavaAndMaven(context: Mocha.Context, server: ServerName): void {
  try {
    findJdk(server);
  } catch (error) {
    skip(context, messageOf(error));
  }
  const programs = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "mvn"));
  if (!programs.some((program) => fs.existsSync(program))) skip(context, "there is no mvn on the PATH");
}

export function needsPosix(context: Mocha.Context): void {
  if (process.platform === "win32") skip(context, "it needs a POSIX system");
}

export interface Scratch {
  /** The temporary folder of whatever the suite starts. */
  readonly temporary: string;
  folder(files?: Readonly<Record<string, string | Uint8Array>>): string;
}

/** Gives a suite folders of its own, and puts the environment back after each test. */
export function scratch(): Scratch {
  const original = { ...process.env };
  const root = path.join(fs.realpathSync(os.tmpdir()), `servers-test-${crypto.randomUUID().slice(0, 8)}`);
  const temporary = path.join(root, "tmp");
  const reset = (more: NodeJS.ProcessEnv): void => {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, original, more);
  };
  before(() => {
    fs.mkdirSync(temporary, { recursive: true });
    reset({ TMPDIR: temporary });
  });
  afterEach(() => reset({ TMPDIR: temporary }));
  after(() => {
    reset({});
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  });
  return {
    temporary,
    folder(files = {}) {
      const folder = fs.mkdtempSync(path.join(root, "folder-"));
      for (const [name, content] of Object.entries(files)) {
        fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
        fs.writeFileSync(path.join(folder, name), content, { mode: 0o755 });
      }
      return folder;
    },
  };
}

/** The folders that docs-test has in `temporary`, and the processes that name it. */
export function leftIn(temporary: string): string[] {
  const processes = spawnSync("ps", ["-A", "-ww", "-o", "args="], { encoding: "utf8" }).stdout ?? "";
  return [
    ...fs.readdirSync(temporary).filter((name) => name.startsWith("docs-test-")),
    ...processes.split("\n").filter((line) => line.includes(temporary)),
  ];
}

export async function eventually(check: () => unknown, seconds = 60): Promise<void> {
  for (let tries = seconds * 10; ; tries--) {
    try {
      await check();
      return;
    } catch (error) {
      if (tries === 0) throw error;
      await sleep(100);
    }
  }
}

export interface OtherRun {
  readonly child: ChildProcess;
  readonly exited: Promise<unknown>;
  readonly urls: readonly string[];
  readonly stopCommand: string;
}

/** Starts a server from another process, which then waits to be killed, or keeps the server and ends. */
export async function startInOtherRun(config: ClusterConfig, then: "wait" | "keep"): Promise<OtherRun> {
  const script = fileURLToPath(new URL("./other-run.ts", import.meta.url));
  const child = spawn(process.execPath, ["--import", "tsx", script, JSON.stringify(config), then], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  for await (const line of createInterface({ input: child.stdout })) return { child, exited, ...JSON.parse(line) };
  throw new Error("The other run did not start its server");
}
