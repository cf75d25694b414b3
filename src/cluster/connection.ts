import type { Identity } from "../api/identity.js";
import { type AdminClient, adminClient } from "../cleanup/admin-client.js";
import { type Endpoint, httpClient } from "../http/client.js";
import { type HttpRequest, type HttpResponse, RequestError } from "../http/message.js";
import { identify } from "./identify.js";

/** Kept-alive HTTP to every address of one cluster. */
export interface Connection {
  readonly identity: Identity;
  api(signal?: AbortSignal): AdminClient;
  send(request: HttpRequest, timeoutMs: number, signal?: AbortSignal): Promise<HttpResponse>;
  responsive(): Promise<boolean>;
  close(): Promise<void>;
}

const RESPONSIVE_MS = 5000;

/** With a `known` identity, it sends nothing. */
export async function connect(
  endpoints: readonly Endpoint[],
  signal: AbortSignal,
  known?: Identity,
): Promise<Connection> {
  const clients = endpoints.map(httpClient);
  const [first, ...others] = clients;
  if (first === undefined) throw new RangeError("a cluster has at least one address");
  const close = async (): Promise<void> => {
    await Promise.allSettled(clients.map((client) => client.close()));
  };
  const apis = [adminClient(first, signal), ...others.map((client) => adminClient(client, signal))] as const;
  const identity =
    known ??
    (await identify(apis, endpoints[0]?.url ?? "").catch(async (error: unknown) => {
      await close();
      throw error;
    }));

  return {
    identity,
    api: (apiSignal) => adminClient(first, apiSignal),
    async send(request, timeoutMs, sendSignal) {
      const client = request.node === undefined ? first : clients[identity.reachable.indexOf(request.node)];
      if (client === undefined) {
        throw new RequestError(
          "invalid",
          `the request was not sent: docs-test has no address for node ${request.node}`,
        );
      }
      return client.send(request, timeoutMs, sendSignal);
    },
    async responsive() {
      const replies = await Promise.allSettled(
        clients.map((client) => client.send({ method: "GET", target: "/_cluster/health" }, RESPONSIVE_MS)),
      );
      return replies.every((reply) => reply.status === "fulfilled" && reply.value.status === 200);
    },
    close,
  };
}
