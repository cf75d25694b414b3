import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { create, Header } from "tar";
import { filesIn } from "../../src/server/file-tree.js";
import { scratch } from "./scratch.js";

export const sha512 = (bytes) => createHash("sha512").update(bytes).digest("hex");

/** An HTTP server on loopback that remembers what it was asked. */
export async function listen(handler) {
  const asked = [];
  const server = http.createServer((request, response) => {
    asked.push(request.url);
    handler(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, asked, close };
}

/**
 * Stands in for the vendors' download sites, which tests do not reach. `files` has, by path, the bytes or a handler.
 * Bytes get a `.sha512` beside them, unless `files` has one.
 */
export function standInSite(files) {
  return listen((request, response) => {
    const target = new URL(request.url, "http://site").pathname;
    const checked = files[target.replace(/\.sha512$/, "")];
    const checksum = checked instanceof Uint8Array && `${sha512(checked)}  ${path.basename(target, ".sha512")}\n`;
    const file = files[target] ?? checksum;
    if (typeof file === "function") file(request, response);
    else if (file) response.writeHead(200, { "content-length": Buffer.byteLength(file) }).end(file);
    else response.writeHead(404).end();
  });
}

/** A `.tar.gz` of exactly these entries, however wrong. Each is `{ path, text }` and any other field of a header. */
export function tarOf(entries) {
  const blocks = entries.flatMap(({ text = "", ...fields }) => {
    const header = new Header({ type: "File", mode: 0o644, size: text.length, mtime: new Date(0), ...fields });
    header.encode();
    return [header.block, Buffer.from(text.padEnd(Math.ceil(text.length / 512) * 512, "\0"))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** A real server and a real JDK, laid out as a vendor's archive. */
export function packServer(top, home, jdk) {
  const folder = scratch();
  const link = (from, name, to) => {
    fs.mkdirSync(path.join(folder, to), { recursive: true });
    fs.symlinkSync(path.join(from, name), path.join(folder, to, name));
  };
  for (const name of ["bin", "config", "lib", "modules"]) link(home, name, top);
  for (const name of ["bin", "conf", "lib", "release"]) link(jdk, name, `${top}/jdk`);
  // Debian's JDK has links to packages that are not installed.
  const files = filesIn(folder).filter((file) => !/\/(src\.zip|ct\.sym)$/.test(file));
  const file = path.join(scratch(), "server.tar.gz");
  create({ file, cwd: folder, sync: true, follow: true, gzip: { level: 0 } }, files);
  return fs.readFileSync(file);
}
