import { once } from "node:events";
import net from "node:net";

/** Those of servers that may not have bound them yet, which the system would hand out again. */
const promised = new Set<number>();

/** Ports on loopback that nothing listens on. No later call gives them until they are returned. */
export async function takePorts(count: number): Promise<number[]> {
  const ports: number[] = [];
  while (ports.length < count) {
    const holder = net.createServer().listen(0, "127.0.0.1");
    await once(holder, "listening");
    const { port } = holder.address() as net.AddressInfo;
    if (!promised.has(port)) ports.push(port);
    promised.add(port);
    await once(holder.close(), "close");
  }
  return ports;
}

export function returnPorts(ports: readonly number[]): void {
  for (const port of ports) promised.delete(port);
}
