/** What pages call the server under test. */
export interface Hosts {
  /** From the configuration: `name` or `name:port`, perhaps after a scheme. */
  readonly names: readonly string[];
  /** A search cluster has only its usual port, since its docs call other programs on other ports. */
  readonly anyPort: boolean;
}

const THIS_MACHINE = ["localhost", "127.0.0.1", "0.0.0.0", "[::1]"];
const CLUSTER_PORT = "9200";

/** `authority` is `name` or `name:port`. */
export function isServerUnderTest(authority: string, { names, anyPort }: Hosts): boolean {
  const [name, port] = nameAndPort(authority);
  if (THIS_MACHINE.includes(name) && (anyPort || port === CLUSTER_PORT)) return true;
  return names.some((entry) => {
    const [knownName, knownPort] = nameAndPort(entry.replace(/^https?:\/\/|\/$/gi, ""));
    if (knownName !== name) return false;
    return knownPort === undefined ? anyPort || port === undefined || port === CLUSTER_PORT : knownPort === port;
  });
}

export function otherHostReason(authority: string): string {
  return `${authority} is not the server under test. If it is, add it to "hosts" in the configuration.`;
}

function nameAndPort(authority: string): [name: string, port?: string] {
  const [, name = "", port] = /^(\[[^\]]*\]|[^:]*)(?::(.+))?/s.exec(authority.toLowerCase()) ?? [];
  return [name, port];
}
