// A server that is no search cluster: it keeps sightings in memory, and knows no other path or parameter.
import { randomUUID } from "node:crypto";
import http from "node:http";

const sightings = new Map();
http
  .createServer(async (request, response) => {
    const send = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const [call, id] = [`${request.method} ${request.url}`, randomUUID()];
    if (call === "GET /health" || call === "GET /count") return send(200, { count: sightings.size });
    if (call === "POST /sightings") {
      sightings.set(id, JSON.parse(Buffer.concat(await request.toArray())));
      return send(201, { id });
    }
    const found = sightings.get(call.replace("GET /sightings/", ""));
    send(found ? 200 : 404, found ?? { error: "not found" });
  })
  .listen(Number(process.argv[2]), "127.0.0.1");
