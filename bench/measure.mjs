import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

const SAMPLE_MS = 500;

const read = (file) => {
  try {
    return fs.readFileSync(file, "utf8");
  } catch {
    return ""; // The process has ended, or there is no /proc.
  }
};

function descendants(pid) {
  const threads = fs.existsSync(`/proc/${pid}/task`) ? fs.readdirSync(`/proc/${pid}/task`) : [];
  const children = threads.flatMap((thread) => read(`/proc/${pid}/task/${thread}/children`).split(" ").filter(Boolean));
  return [pid, ...children.flatMap(descendants)];
}

const megabytes = (pid, field) =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(read(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;

/** Runs a command to its end. Peak memory is sampled from /proc: that of the command alone, and with all that it starts. */
export async function measure([command, ...words], env = {}) {
  const began = performance.now();
  const child = spawn(command, words, { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, ...env } });
  const peaks = { own: 0, all: 0 };
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  const sample = () => {
    try {
      peaks.own = Math.max(peaks.own, megabytes(child.pid, "VmHWM"));
      peaks.all = Math.max(
        peaks.all,
        descendants(child.pid).reduce((sum, pid) => sum + megabytes(pid, "VmRSS"), 0),
      );
    } catch {
      // A process ended between two reads.
    }
  };
  const sampler = setInterval(sample, SAMPLE_MS);
  const [code] = await once(child, "close").finally(() => clearInterval(sampler));
  return { code, output, seconds: (performance.now() - began) / 1000, ...peaks };
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Waits, for at most two minutes, until nothing works in the background: the making of a class-data archive, say. */
export async function untilQuiet() {
  const busyMs = () => os.cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
  for (let waited = 0; waited < 240; waited++) {
    const before = busyMs();
    await sleep(500);
    if (busyMs() - before < 100) return;
  }
  console.error("The machine is busy with something else, so the next figure is too high.");
}
