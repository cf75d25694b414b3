import { createHash } from "node:crypto";
import fs from "node:fs";
import { ClusterError } from "../../errors.js";
import { DownloadError, download } from "../../http/download.js";
import { LIMITS, MEGABYTE } from "../../limits.js";
import type { Waiting } from "./cache-entry.js";
import { NotAvailable } from "./mirror.js";

/** The checksum is asked for first, so this is how long a site that is out of reach holds up a run. */
const CHECKSUM_MS = 5000;
const ANSWER_MS = 20_000;
const STALL_MS = 60_000;
const CHECKSUM_BYTES = 64 * 1024;

/**
 * Downloads a file and checks it against its SHA-512. Rejects with NotAvailable if the site does not deliver it at all,
 * and with a ClusterError if what it delivers is wrong.
 */
export async function downloadChecked(url: URL, file: string, title: string, waiting: Waiting): Promise<void> {
  const address = url.origin + url.pathname;
  try {
    const expected = await checksumOf(url, waiting.signal);
    const actual = await save(url, file, title, waiting);
    if (actual === expected) return;
    throw new ClusterError(
      `The download of ${address} does not match its SHA-512 checksum, so it is not used. Run again. If it still ` +
        `does not match, check your proxy and DOCS_TEST_MIRROR.\nExpected: ${expected}\nReceived: ${actual}`,
    );
  } catch (error) {
    if (!(error instanceof DownloadError)) throw error;
    if (error.kind === "unreachable" || error.kind === "missing")
      throw new NotAvailable(`${url.host} ${error.message}`);
    throw new ClusterError(
      `The download of ${address} ${error.message}, so it is not used. Check the network and run again.`,
    );
  }
}

async function checksumOf(url: URL, signal: AbortSignal): Promise<string> {
  const sibling = new URL(url);
  sibling.pathname += ".sha512";
  const chunks: Buffer[] = [];
  const limits = { answerMs: CHECKSUM_MS, stallMs: CHECKSUM_MS, maxBytes: CHECKSUM_BYTES };
  await download(sibling, { ...limits, signal, onData: (chunk) => chunks.push(chunk) }).catch((error: unknown) => {
    if (!(error instanceof DownloadError) || error.kind === "unreachable" || error.kind === "missing") throw error;
    if (error.kind === "cut") throw new DownloadError("unreachable", "stopped in the middle of its answer");
  });
  const text = Buffer.concat(chunks).toString("utf8").trim();
  const checksum = /^[0-9a-f]{128}\b/i.exec(text)?.[0];
  if (checksum) return checksum.toLowerCase();
  // A firewall's or a hotel's page, in place of the site.
  if (text.startsWith("<")) throw new DownloadError("unreachable", "answers with a web page");
  throw new ClusterError(
    `${sibling.origin}${sibling.pathname} is not a SHA-512 checksum, so the download cannot be checked and is not ` +
      "used. Check your proxy and DOCS_TEST_MIRROR.",
  );
}

/** Gives the file's SHA-512. */
async function save(url: URL, file: string, title: string, { observer, signal }: Waiting): Promise<string> {
  const hash = createHash("sha512");
  const output = fs.openSync(file, "wx");
  let shown = -1;
  const onData = (chunk: Buffer, received: number, total: number | undefined): void => {
    hash.update(chunk);
    fs.writeFileSync(output, chunk);
    const percent = total === undefined ? 0 : Math.floor((100 * received) / total);
    const size = total === undefined ? "" : ` (${Math.ceil(total / MEGABYTE)} MB)`;
    while (shown < percent) observer.progress(`Downloading ${title} from ${url.host}${size}`, ++shown);
  };
  try {
    await download(url, { answerMs: ANSWER_MS, stallMs: STALL_MS, maxBytes: LIMITS.downloadBytes, signal, onData });
  } finally {
    fs.closeSync(output);
  }
  return hash.digest("hex");
}
