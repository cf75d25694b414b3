/** What a reader replaces before running a command: `<your-host>`, or `{{ host }}` of a site generator. */
export const PLACEHOLDER = /(?<!<)<[A-Za-z](?:[\w .:/|-]{0,80}[\w.])?>|\{\{[^{}\n]{1,200}\}\}/g;

export function placeholderIn(text: string): string | undefined {
  return text.match(PLACEHOLDER)?.[0];
}

/** What marks a path and query as a pattern for requests, and not a request. */
export function placeholderInTarget(target: string): string | undefined {
  const [path = ""] = target.split("?", 1);
  return (
    placeholderIn(target) ??
    /(?<=\/)(?::[A-Za-z_][\w-]*|\{[\w-]+\}|\[[A-Za-z_][\w-]{3,}\]|YOUR[_-][\w-]+)(?=\/|$)/.exec(path)?.[0] ??
    /(?<=[/=?&])(?:\.\.\.|…)(?=[/&]|$)/.exec(target)?.[0]
  );
}

/** Whether a header's value or a password only shows where a real one goes: `...`, `<token>`, `YOUR_API_KEY`. */
export function isStandIn(value: string): boolean {
  return (
    placeholderIn(value) !== undefined ||
    /\.\.\.|…|\*{3}|x{4}|\byour|\bmy[-_]?(?:token|key|secret|pass)|\{[\w-]+\}|\[[\w -]+\]$/i.test(value) ||
    /(?:^|[ :])(?:[A-Z]{1,20}_){0,5}(?:TOKEN|KEY|SECRET|PASSWORD)(?:_HERE)?$/.test(value)
  );
}
