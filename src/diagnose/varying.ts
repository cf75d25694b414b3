import { isAboutMachine, isTie, variesByItself } from "../api/responses.js";
import { isGeneratedId, isOfThisRun } from "../api/volatile.js";
import { isSearchCluster, type ServerInfo } from "../cluster/cluster.js";
import { isNumber, toText } from "../json/value.js";
import { type Difference, formatPath } from "../match/difference.js";
import type { RequestStep } from "../plan/test.js";
import { isIdKey, isOpaqueId } from "../run/shown-ids.js";
import type { EarlierRequest } from "./history.js";
import type { Reordering } from "./order.js";

/** As a random 64-bit id is. */
const LONG_NUMBER = /^-?\d{15,20}$/;
const TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/;

/** Whether another run, or another machine, would give yet another value. */
export function varies(
  difference: Difference,
  request: RequestStep,
  earlier: readonly EarlierRequest[],
  server: ServerInfo,
): boolean {
  const { path } = difference;
  const isSearch = isSearchCluster(server);
  const last = path.at(-1);
  if (difference.kind === "unresolved") return false;
  if (difference.kind !== "changed")
    return typeof last === "number"
      ? isSearch && isAboutMachine(request)
      : isGeneratedId(last ?? "") && !isGiven(last ?? "", earlier);
  const { expected, actual } = difference;
  if (
    expected.kind !== "value" ||
    isNumber(expected.value) !== isNumber(actual) ||
    typeof expected.value !== typeof actual
  )
    return false;
  const [shown, real] = [toText(expected.value), toText(actual)];
  // Where nothing was ever marked up for a test, it tells how often the writer ran the example.
  if (isSearch && formatPath(path) === "_version") return !request.references && !givesVersion(request);
  if (isSearch && (isAboutMachine(request) || variesByItself(path, actual)))
    return !isGeneratedId(real) || !isGiven(shown, earlier);
  if (isGiven(real, [...earlier, { request }])) return false;
  if (isIdKey(String(last)) && LONG_NUMBER.test(shown) && LONG_NUMBER.test(real)) return true;
  if (isOpaqueId(real))
    return shown.length === real.length || isOpaqueId(shown) || (isIdKey(String(last)) && !isGiven(shown, earlier));
  return isOfThisRun(real, isSearch ? server : { nodes: [] }) && (!TIME.test(real) || /^\d/.test(shown));
}

function givesVersion({ query }: RequestStep): boolean {
  return query.some(([name]) => name === "version");
}

/** Whether a request of the page has the text, so that it is the example's own data. */
function isGiven(text: string, requests: readonly Pick<EarlierRequest, "request">[]): boolean {
  return requests.some(
    ({ request: { path, body } }) =>
      path.includes(text) ||
      body.some((tree) => tree.text.text.slice(tree.root.start, tree.root.end).includes(`"${text}"`)),
  );
}

/** As `volatile` would list it: with `*` for an item of a list and for a generated key. */
export function volatilePathOf({ path, kind }: Difference): string {
  const general = path.map((part) => (typeof part === "number" || isGeneratedId(part) ? "*" : part));
  return formatPath(kind === "changed" || general.length < 2 ? general : general.slice(0, -1));
}

/** Whether the server is free to give the items in the page's order too. */
export function isFreeOrder({ path, actual, order }: Reordering, request: RequestStep): boolean {
  return order.every((index, position) => index === position || isTie(request, path, actual[position], actual[index]));
}
