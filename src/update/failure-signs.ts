import { hiddenFailure } from "../api/hidden-failures.js";
import { nodeValue } from "../json/node.js";
import { isList, isMap, isNumber, member, type Value } from "../json/value.js";
import type { Path } from "../match/difference.js";
import type { Mismatch } from "../run/failure.js";

/**
 * Where a successful response tells of a failure that the page does not show. `requestPath` is that of a request to a
 * search cluster, whose APIs are known. Any other response is judged by its keys.
 */
export function unshownFailure(
  mismatch: Exclude<Mismatch, { kind: "text" }>,
  requestPath: readonly string[] = [],
): Path | undefined {
  const known = (body: Value): Path | undefined => hiddenFailure(requestPath, body)?.path;
  if (mismatch.kind === "empty") return known(mismatch.actual) ?? signIn(mismatch.actual, []);
  const { expected, actual, differences } = mismatch;
  const shown = nodeValue(expected.root);
  const showsOne = (known(shown) ?? signIn(shown, [])) !== undefined;
  const added = differences.flatMap((difference) => {
    const isReworded = difference.kind === "changed" && signIn(nodeValue(difference.expected), difference.path);
    const sign = "actual" in difference && !isReworded ? signIn(difference.actual, difference.path) : undefined;
    return sign ? [sign] : [];
  });
  if (showsOne) return added[0] ?? otherError(mismatch);
  // With `match: subset` the keys that tell of it need not be among the differences.
  const lacksKeys = differences.some(({ kind }) => kind === "missing");
  return added[0] ?? known(actual) ?? (lacksKeys ? signIn(actual, []) : undefined);
}

/** Where the response has an error of another type than the one that the page shows. */
export function otherError({ differences }: Extract<Mismatch, { kind: "values" }>): Path | undefined {
  return differences.find(({ kind, path }) => kind === "changed" && path.at(-2) === "error" && path.at(-1) === "type")
    ?.path;
}

/** The path of the first thing in a value that says that some of the work failed. */
function signIn(value: Value, path: Path): Path | undefined {
  if (path.includes("_source")) return undefined;
  if (tellsOfFailure(String(path.at(-1)), value)) return path;
  for (const [part, child] of isMap(value) || isList(value) ? value.entries() : []) {
    const sign = signIn(child, [...path, part]);
    if (sign) return sign;
  }
  return undefined;
}

/** The value's shape counts too: a bucket or a field may well be named "errors". */
function tellsOfFailure(key: string, value: Value): boolean {
  if (key === "ok" || key === "success") return value === false;
  if (key === "timed_out") return value === true;
  if (key === "failed") return isNumber(value) && Number(value.value) > 0;
  if (/^(errors|(\w+_)?failures)$/.test(key)) return value === true || (isList(value) && value.length > 0);
  const explains = ["reason", "message", "type"].some((name) => typeof member(value, name) === "string");
  return /^(error|\w+_exception)$/.test(key) && ((typeof value === "string" && value !== "") || explains);
}
