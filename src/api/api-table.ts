export interface ApiPath {
  /** `/{index}/_doc/{id}` */
  readonly path: string;
  readonly methods: readonly string[];
}

/** The paths of each API, by its name. */
export type ApiTable = ReadonlyMap<string, readonly ApiPath[]>;

/** In a call of any other API, `method` picks the HTTP method. */
export function hasMethodParameter(api: string): boolean {
  return api === "capabilities";
}
