#!/usr/bin/env node
// The entry of the built command. It runs the bundle beside it from the code that V8 compiled in an earlier run.
// scripts/bundle.mjs makes both CommonJS: Node 20 keeps no compiled code for modules.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { isPrivateFolder, userFolder } from "../server/download/cache.js";

/** Of the bundle's text. V8 itself checks only its length. */
declare const COMMAND_DIGEST: string;

const KEEP_MS = 7 * 86_400_000;

const bundle = path.join(__dirname, "command.js");
const folder = userFolder("compiled");
// Each command compiles other functions.
const [command = "other"] = /^[a-z][a-z-]{0,20}$/.exec(process.argv[2] ?? "") ?? [];
const file = path.join(folder, `${COMMAND_DIGEST}-${process.version}-${process.arch}-${command}`);

function load(): Buffer | undefined {
  return isPrivateFolder(folder) && fs.existsSync(file) ? fs.readFileSync(file) : undefined;
}

function save(): void {
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivateFolder(folder)) return;
  fs.writeFileSync(`${file}.${process.pid}`, script.createCachedData(), { flush: true });
  fs.renameSync(`${file}.${process.pid}`, file);
  for (const other of fs.readdirSync(folder).map((name) => path.join(folder, name)))
    if (Date.now() - fs.statSync(other).mtimeMs > KEEP_MS) fs.rmSync(other);
}

/** A run needs no cache that can be read or written. */
function ifPossible<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const cachedData = ifPossible(load);
const script = new Script(fs.readFileSync(bundle, "utf8"), { filename: bundle, cachedData });
if (!cachedData || script.cachedDataRejected) process.once("exit", () => ifPossible(save));
script.runInThisContext()(require, (name: string) => import(name), pathToFileURL(bundle).href, bundle);
