// The process that makes a class-data archive. It may outlive the run that started it, and ends by itself.
import os from "node:os";
import { makeArchive } from "./make-archive.js";

const LONGEST_MS = 10 * 60_000;

os.setPriority(os.constants.priority.PRIORITY_LOW);
const observer = { progress: () => {}, log: () => {} };
await makeArchive(JSON.parse(process.argv[2] ?? ""), { observer, signal: AbortSignal.timeout(LONGEST_MS) });
