const APIS = ["_bulk", "_msearch", "_fleet_msearch", "find_structure", "find_file_structure"];

/** Whether the API at this path takes one JSON value on each line. */
export function takesLines(path: readonly string[]): boolean {
  return path.some((segment) => APIS.includes(segment));
}
