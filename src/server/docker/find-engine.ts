import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf } from "../../errors.js";
import type { Endpoint } from "../../http/client.js";
import { parseIfJson, textAt } from "../../json/access.js";
import type { Value } from "../../json/value.js";
import { MEGABYTE } from "../../limits.js";
import type { Machine } from "../machine.js";
import { type EngineAddress, engineAddresses } from "./client-config.js";
import { processorName } from "./processor.js";

/** An engine for Linux containers that answers on this machine, perhaps from a virtual one. */
export interface Engine extends EngineAddress {
  readonly machine: Machine;
  readonly processor: string;
}

export interface EngineSearch {
  readonly engine?: Engine;
  /** What was wrong at each address before that. */
  readonly complaints: readonly string[];
}

const TIMEOUT_MS = 5000;
/** What a virtual machine needs for itself. */
const SYSTEM_BYTES = 256 * MEGABYTE;

export function isLoopback(host: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[?::1\]?)$/.test(host);
}

/** Finds the engine without loading testcontainers, which takes half a second and knows no contexts. */
export async function findEngine(addresses = engineAddresses(process.env)): Promise<EngineSearch> {
  const complaints: string[] = [];
  for (const address of addresses) {
    try {
      const endpoint = endpointOf(address);
      if (endpoint) return { engine: { ...address, ...hardwareOf(await infoAt(endpoint)) }, complaints };
      if (address === addresses[0]) complaints.push(`${address.host}: there is no such socket`);
    } catch (error) {
      complaints.push(`${address.host}: ${messageOf(error)}`);
    }
  }
  return { complaints };
}

function endpointOf({ host, certificates }: EngineAddress): Endpoint | undefined {
  const [, kind, socketPath = ""] = /^(unix|npipe):\/\/(.+)$/.exec(host) ?? [];
  if (kind) return kind === "npipe" || fs.existsSync(socketPath) ? { url: "http://localhost", socketPath } : undefined;
  const url = new URL(host);
  // A port on the loopback of another machine is out of reach.
  if (url.protocol === "ssh:" || !isLoopback(url.hostname)) throw new Error("it is on another machine");
  if (certificates === undefined) return { url: `http://${url.host}` };
  const [ca, cert, key] = ["ca", "cert", "key"].map((name) =>
    fs.readFileSync(path.join(certificates, `${name}.pem`), "utf8"),
  );
  return { url: `https://${url.host}`, ca, cert, key };
}

async function infoAt(endpoint: Endpoint): Promise<Value | undefined> {
  const client = (await import("../../http/client.js")).httpClient(endpoint);
  try {
    const { status, text } = await client.send({ method: "GET", target: "/info" }, TIMEOUT_MS);
    const info = parseIfJson(text);
    if (status !== 200) throw new Error(textAt(info, "message") ?? `it answers ${status}`);
    if (textAt(info, "OSType") !== "linux") throw new Error("it does not run Linux containers");
    return info;
  } finally {
    await client.close();
  }
}

function hardwareOf(info: Value | undefined): Pick<Engine, "machine" | "processor"> {
  const [cores = 1, bytes = 0] = ["NCPU", "MemTotal"].map((key) => Number(textAt(info, key)) || undefined);
  // An engine tells only of its whole memory. If that is this machine's, other programs have a part of it.
  const isHere = textAt(info, "KernelVersion") === os.release() && bytes === os.totalmem();
  const machine = { cores, freeBytes: isHere ? os.freemem() : bytes - SYSTEM_BYTES };
  return { machine, processor: processorName(textAt(info, "Architecture") ?? "") };
}
