/** `{dir}`, `{port}`, `{port2}` and on, in a service's command and environment. Other braces are text. */
const PLACEHOLDER = /\{(dir|port(?:[2-9]|[1-9]\d)?)\}/g;

export interface Invocation {
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** "port" first, and then the other names of ports that are used. */
export function portNames({ command, env }: Invocation): string[] {
  const used = [...command, ...Object.values(env)].flatMap((text) =>
    Array.from(text.matchAll(PLACEHOLDER), ([, name = ""]) => name),
  );
  return [...new Set(["port", ...used])].filter((name) => name !== "dir");
}

/** `ports` are in the order of `portNames`. */
export function filledIn(invocation: Invocation, dir: string, ports: readonly number[]): Invocation {
  const names = portNames(invocation);
  const fill = (text: string): string =>
    text.replace(PLACEHOLDER, (_, name: string) => (name === "dir" ? dir : String(ports[names.indexOf(name)])));
  return {
    command: invocation.command.map(fill),
    env: Object.fromEntries(Object.entries(invocation.env).map(([name, value]) => [name, fill(value)])),
  };
}
