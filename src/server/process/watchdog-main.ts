// The watchdog's process. Each line of its input is the whole list of leftovers at that moment, and the input
// ends when docs-test does, however that happens.
import { createInterface } from "node:readline";
import { type Leftover, removeLeftover } from "./leftover.js";

// A CI system that cancels a job signals every process in it, and this one has to be the last to go.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

let leftovers: Leftover[] = [];
for await (const line of createInterface({ input: process.stdin })) {
  try {
    leftovers = JSON.parse(line) as Leftover[];
  } catch {
    // docs-test died in the middle of this line, so the one before it stands.
  }
}

setTimeout(() => process.exit(1), 50_000).unref();
for (const leftover of leftovers.reverse()) await removeLeftover(leftover).catch(() => {});
process.exit(0);
