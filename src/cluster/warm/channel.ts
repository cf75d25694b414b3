import net from "node:net";
import type { DaemonReply, DaemonRequest, LeaseMessage } from "./protocol.js";

/** One end of a control connection: a JSON message on each line. */
export interface Channel<Sent, Received> {
  send(message: Sent): void;
  /** The next message, or undefined once the connection has closed. */
  next(): Promise<Received | undefined>;
  close(): void;
}

export function channelOn<Sent, Received>(socket: net.Socket): Channel<Sent, Received> {
  const lines: string[] = [];
  let unfinished = "";
  let wake = (): void => {};
  socket.setEncoding("utf8");
  socket.on("data", (chunk: string) => {
    const parts = (unfinished + chunk).split("\n");
    unfinished = parts.pop() ?? "";
    lines.push(...parts);
    wake();
  });
  // An error closes the socket, and that is how `next` reports it.
  socket.on("error", () => {});
  socket.on("close", () => wake());
  return {
    send: (message) => void socket.write(`${JSON.stringify(message)}\n`),
    async next() {
      while (lines.length === 0 && !socket.destroyed)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      const line = lines.shift();
      return line === undefined ? undefined : JSON.parse(line);
    },
    close: () => void socket.destroy(),
  };
}

export type DaemonChannel = Channel<DaemonRequest | LeaseMessage, DaemonReply>;

export function ask(socketPath: string, question: DaemonRequest): DaemonChannel {
  const channel: DaemonChannel = channelOn(net.connect(socketPath));
  channel.send(question);
  return channel;
}

/** Closes the channel if `work` takes too long or the signal aborts, which ends any wait for a message. */
export async function within<Result>(
  channel: DaemonChannel,
  limitMs: number,
  work: Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const timer = setTimeout(channel.close, limitMs);
  signal?.addEventListener("abort", channel.close);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", channel.close);
  }
}
