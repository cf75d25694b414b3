import fs from "node:fs";
import http from "node:http";
import net from "node:net";
import os from "node:os";
import path from "node:path";

const TIMEOUT_MS = 3000;

export function isLoopback(host: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[?::1\]?)$/.test(host);
}

/** Whether an engine for Linux containers answers on this machine. It looks where testcontainers will, without loading it. */
export async function isDockerRunning(): Promise<boolean> {
  const named = process.env.DOCKER_HOST || hostInProperties();
  if (named) return URL.canParse(named) && answersAt(new URL(named));
  if (process.platform === "win32") return pings("//./pipe/docker_engine");
  const sockets = [
    "/var/run/docker.sock",
    path.join(process.env.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.()}`, "docker.sock"),
    ...["run", "desktop"].map((folder) => path.join(os.homedir(), ".docker", folder, "docker.sock")),
  ];
  return (await Promise.all(sockets.filter((socket) => fs.existsSync(socket)).map(pings))).includes(true);
}

function hostInProperties(): string | undefined {
  const file = path.join(os.homedir(), ".testcontainers.properties");
  const text = fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
  return /^(?:tc|docker)\.host\s*=\s*(\S+)/m.exec(text)?.[1]?.replaceAll("\\", "");
}

async function answersAt({ hostname, port, pathname, protocol }: URL): Promise<boolean> {
  if (protocol === "unix:" || protocol === "npipe:") return pings(pathname);
  // A port on the loopback of another machine is out of reach.
  if (!isLoopback(hostname)) return false;
  return new Promise((resolve) => {
    const socket = net.connect({ host: hostname.replaceAll(/[[\]]/g, ""), port: Number(port), timeout: TIMEOUT_MS });
    socket.on("connect", () => resolve(true)).on("error", () => {});
    socket.on("connect", () => socket.destroy()).on("timeout", () => socket.destroy());
    socket.on("close", () => resolve(false));
  });
}

function pings(socketPath: string): Promise<boolean> {
  return new Promise((resolve) => {
    const request = http.get({ socketPath, path: "/_ping", agent: false, timeout: TIMEOUT_MS }, (response) => {
      response.on("error", () => {}).resume();
      resolve(response.statusCode === 200 && response.headers.ostype !== "windows");
    });
    request.on("timeout", () => request.destroy()).on("error", () => resolve(false));
  });
}
