export interface ApiPath {
  /** `/{index}/_doc/{id}` */
  readonly path: string;
  readonly methods: readonly string[];
}

/** The paths of each API, by its name. */
export type ApiTable = ReadonlyMap<string, readonly ApiPath[]>;
