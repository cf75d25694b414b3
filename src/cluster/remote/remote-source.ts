import { setTimeout as sleep } from "node:timers/promises";
import { ApiError, NoAnswerError, UnexpectedReplyError } from "../../cleanup/admin-client.js";
import { takeBaseline } from "../../cleanup/baseline.js";
import { type Cleaner, type CleanerOptions, cleanerOf } from "../../cleanup/cleaner.js";
import type { Cleanup } from "../../cleanup/kind.js";
import { clusterSettings, isReadOnly } from "../../cleanup/settings.js";
import { ClusterError, messageOf } from "../../errors.js";
import type { Cluster, ClusterSource, SourceOptions } from "../cluster.js";
import { type Connection, connect } from "../connection.js";
import { trackedCluster } from "../tracked-cluster.js";
import { endpointOf } from "./endpoint.js";
import { guard } from "./guard.js";
import { lastingWrites, lastingWritesNotice } from "./lasting-writes.js";
import { erase, findUserData, gainedUserData, holdsUserData } from "./user-data.js";

/** Someone's cluster, lent to one job at a time and given back as it was found. */
export async function remoteSource(url: string, options: SourceOptions): Promise<ClusterSource> {
  const endpoint = { ...(await endpointOf(url, process.env)), headers: options.headers };
  const explain = (error: unknown): never => {
    throw unusable(endpoint.url, error);
  };
  // It holds the first baseline, and whatever an earlier release could not undo.
  let cleaner: Cleaner | undefined;
  let uuid: string | undefined;
  // The consent is for what was there at the start, not for what someone stores during the run.
  let mayErase = options.erase;
  const lasting = new Set<string>();
  const beforeClean = (cleanup: Cleanup): void => {
    for (const write of lastingWrites(cleanup)) lasting.add(write);
  };
  const tellLasting = (): void => {
    if (lasting.size > 0) options.notify?.(lastingWritesNotice(endpoint.url, [...lasting]));
    lasting.clear();
  };

  const admit = async (connection: Connection, signal: AbortSignal): Promise<Cleaner> => {
    const api = connection.api(signal);
    uuid ??= connection.identity.uuid;
    if (uuid !== connection.identity.uuid) explain(new Error("it is not the cluster that this run started with"));
    const unfinished = await cleaner?.clean(api).then(
      () => undefined,
      (error: unknown) => error,
    );
    const found = await findUserData(api).catch(explain);
    const names = found.map(({ name }) => name);
    if (found.length > 0 && cleaner) throw gainedUserData(endpoint.url, names);
    if (found.length > 0 && !mayErase) throw holdsUserData(endpoint.url, names);
    mayErase = false;
    if (unfinished !== undefined) throw notPutBack(endpoint.url, unfinished);
    if (found.length > 0) {
      options.observer.progress(`Erasing ${names.join(", ")}`);
      await erase(api, found).catch(explain);
    }
    cleaner ??= await firstCleaner(connection, beforeClean, signal).catch(explain);
    return cleaner;
  };

  return {
    capacity: 1,
    warm: true,
    bytesPerCluster: 0,
    async acquire(signal) {
      let connection: Connection | undefined;
      try {
        connection = await connect([endpoint], signal).catch(explain);
        return remoteCluster(connection, await admit(connection, signal), options.timeoutMs, tellLasting);
      } catch (error) {
        await connection?.close();
        signal.throwIfAborted();
        throw error;
      }
    },
  };
}

async function firstCleaner(
  connection: Connection,
  beforeClean: CleanerOptions["beforeClean"],
  signal: AbortSignal,
): Promise<Cleaner> {
  const baseline = await takeBaseline(connection.api(signal), connection.identity, { shared: true });
  if (isReadOnly(baseline.get(clusterSettings.name) ?? new Map())) {
    throw new ClusterError("its settings make it read-only, so nothing could be cleaned up");
  }
  return cleanerOf(connection.identity, baseline, { shared: true, beforeClean });
}

function remoteCluster(connection: Connection, cleaner: Cleaner, timeoutMs: number, onRelease: () => void): Cluster {
  const { address } = connection.identity.info;
  const api = connection.api();
  const cluster = trackedCluster(connection, cleaner, timeoutMs, {
    logTail: () => "",
    async release() {
      // This is the last chance, and one dropped connection should not cost it.
      await cleaner
        .clean(api)
        .catch(() => sleep(1000).then(() => cleaner.clean(api)))
        .catch((error: unknown) => Promise.reject(notPutBack(address, error)))
        .finally(onRelease);
    },
    keep: async () => "undo by hand what the failed test did; docs-test has put nothing of it back",
  });
  return {
    ...cluster,
    async send(request, signal) {
      return cluster.send(await guard(request, cleaner.pending(connection.api(signal))), signal);
    },
    async clean() {
      const foreign = await cleaner.clean(api);
      if (foreign.length > 0) throw gainedUserData(address, foreign);
    },
  };
}

function notPutBack(address: string, error: unknown): ClusterError {
  return new ClusterError(`The cluster at ${address} is not as it was found. ${messageOf(error)}`);
}

function unusable(address: string, error: unknown): ClusterError {
  return new ClusterError(`The cluster at ${address} cannot be used: ${messageOf(error)}. ${adviceOn(error)}`.trim());
}

/** OpenSSL's codes for a certificate that no known authority has signed. */
const UNTRUSTED = /SELF_SIGNED_CERT|^UNABLE_TO_(GET_ISSUER_CERT|VERIFY_LEAF_SIGNATURE)|^CERT_UNTRUSTED$/;

function adviceOn(error: unknown): string {
  const status = error instanceof ApiError ? error.status : undefined;
  if (status === 401) return "Check DOCS_TEST_USERNAME and DOCS_TEST_PASSWORD, or DOCS_TEST_API_KEY.";
  if (status === 403) return "The user needs the rights to monitor and manage the cluster.";
  if (status !== undefined && status < 400) return "Redirects are not followed: give the final URL.";
  if (!(error instanceof NoAnswerError))
    return status === 404 || error instanceof UnexpectedReplyError ? "Check the URL." : "";
  return UNTRUSTED.test(error.code ?? "") ? "Point DOCS_TEST_CA_CERT at the PEM file of its CA." : "Check the URL.";
}
