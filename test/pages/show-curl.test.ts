import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import type { Cluster } from "../../src/cluster/cluster.js";
import { httpClient } from "../../src/http/client.js";
import type { HttpRequest } from "../../src/http/message.js";
import { Selection } from "../../src/project/selection.js";
import type { RunSettings } from "../../src/run/context.js";
import { batchesOf } from "../../src/schedule/batches.js";
import type { Job } from "../../src/schedule/pool.js";
import { runBatch } from "../../src/schedule/run-batch.js";
import { printable } from "../../src/text/terminal.js";
import { scratch } from "../support/scratch.js";
import { AWKWARD, fence, shown } from "../support/show-fixture.js";

const OWN_HEADERS = ["content-type", "authorization", "x-note"];

describe("show --as curl", () => {
  const received: unknown[][] = [];
  const server = http.createServer(async (request, response) => {
    const body = (await buffer(request)).toString();
    received.push([request.method, request.url, body, ...OWN_HEADERS.map((name) => request.headers[name])]);
    response.writeHead(200, { "content-type": "application/json", "content-length": 2 }).end("{}");
  });
  let url = "";
  before(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  after(() => {
    server.close();
    server.closeAllConnections();
  });

  async function sentByShell(
    cwd: string,
    test: string,
    env: NodeJS.ProcessEnv = {},
    shell = "sh",
  ): Promise<unknown[][]> {
    const script = await shown({ cwd, test, as: "curl", url, env });
    assert.equal(script, printable(script));
    fs.writeFileSync(path.join(cwd, "script"), script);
    await promisify(execFile)(shell, ["-e", "script"], { cwd, env: { PATH: process.env.PATH, ...env } });
    assert.equal(fs.existsSync(path.join(cwd, "ran")), false);
    return received.splice(0);
  }

  async function sentByRunner(cwd: string, test: string): Promise<unknown[][]> {
    const [selected] = await new Selection({ cwd, paths: [test] }).all();
    assert.ok(selected);
    const client = httpClient({ url });
    const cluster = { info: {}, send: (request: HttpRequest) => client.send(request, 10_000) } as Cluster;
    const job = { cluster: async () => cluster, startCleaning() {}, loss: async () => undefined } as Job;
    const settings = {
      signal: new AbortController().signal,
      rules: {},
      doubts: { severityOf: () => "off", scratchIndex: false },
    } as RunSettings;
    for (const batch of batchesOf(selected.tests, () => selected.page.tests, false))
      await runBatch(batch, job, settings, () => true);
    await client.close();
    return received.splice(0);
  }

  async function assertSameRequests(files: Record<string, string>, test: string, count: number): Promise<void> {
    const cwd = scratch(files);
    const expected = await sentByRunner(cwd, test);
    assert.equal(expected.length, count);
    for (const shell of ["sh", "bash"]) assert.deepEqual(await sentByShell(cwd, test, {}, shell), expected);
  }

  it("sends what the runner sends, whatever the page holds", async () => {
    const requests = [
      `PUT /a/_doc/1\n{"it's": "a $HOME $(touch ran) \`touch ran\` !! \\\\ é", "script": """one\n"two\\" """, "n": 1.0}`,
      `PUT /a/_doc/2\n${JSON.stringify({ [AWKWARD]: AWKWARD })}`,
      'POST /_bulk\n{"index": {"_id": 9007199254740993}}\n{"a": "\'"}',
      "HEAD /a",
      'HEAD /a\n{"a": 1}',
      "GET /<a-{now/d}>,é[1]'$(touch%20ran)!/_search?q=[1 TO 2] {a,b} 'c' + 100% #é&pretty",
      'GET /_search\n{"size": 0}',
      "DELETE /a*",
    ];
    await assertSameRequests({ "a.md": `# $(touch ran) \`touch ran\`\n\n${fence(requests.join("\n\n"))}` }, "a.md", 8);
  });

  it("sends a body that is too long for a command line", async () => {
    await assertSameRequests({ "a.md": fence(`PUT /a/_doc/1\n{"a": "${"%s\\\\n".repeat(40_000)}"}`) }, "a.md", 1);
  });

  it("sends set-ups, substitutions and teardowns in the runner's order", async () => {
    const page =
      fence("PUT /page", "TESTSETUP") +
      fence("DELETE /page", "TEARDOWN") +
      fence("GET /x", "TEST[s/x/y/ setup:one teardown:two]") +
      fence("GET /z", "TEST[continued]");
    const files = {
      "a.md": page,
      "setups/one.yml": "- do: { indices.create: { index: one } }",
      "setups/teardowns/two.console": "DELETE /one",
    };
    await assertSameRequests(files, "a.md:12", 6);
  });

  it("sends a story's earlier snippets, and its refreshes", async () => {
    const page = ['PUT /a/_doc/1\n{"price": "$5"}', "GET /a/_search\n{ ... }", "GET /a/_search", "DELETE /a"].map(
      (text) => `\`\`\`json\n${text}\n\`\`\`\n`,
    );
    await assertSameRequests({ "docs-test.yml": "infer: true\nisolation: page", "a.md": page.join("") }, "a.md:10", 3);
  });

  it("sends a suite's test with its headers", async () => {
    const suite = `setup:\n  - do: { ping: {} }\n---\n"a\\ntouch ran":\n  - do:\n      headers: { X-Note: "it's \`touch ran\`" }\n      index: { index: a, id: "a/b", body: { a: 1 } }\n`;
    await assertSameRequests({ "docs-test.yml": "suites: [s.yml]", "s.yml": suite }, "s.yml:5", 2);
  });

  it("does not send a request whose references it cannot fill in", async () => {
    const cwd = scratch({ "a.md": fence("GET /a\n\nDELETE /$body.name\n\nGET /b") });
    assert.deepEqual(
      (await sentByShell(cwd, "a.md")).map(([method]) => method),
      ["GET", "GET"],
    );
    assert.match(await shown({ cwd, test: "a.md", as: "curl" }), /not sent here:\n# 'DELETE \/\$body.name'/);
  });

  it("reads credentials from the environment when it runs, and prints none", async () => {
    const cwd = scratch({ "a.md": fence("GET /") });
    for (const [env, header] of [
      [{ DOCS_TEST_USERNAME: "ann", DOCS_TEST_PASSWORD: "se cret" }, `Basic ${btoa("ann:se cret")}`],
      [{ DOCS_TEST_API_KEY: "id:secret" }, `ApiKey ${btoa("id:secret")}`],
      [{ DOCS_TEST_API_KEY: "secret" }, "ApiKey secret"],
    ] as const) {
      assert.equal((await sentByShell(cwd, "a.md", env))[0]?.[4], header);
      assert.doesNotMatch(await shown({ cwd, test: "a.md", as: "curl", url, env }), /cret/);
    }
    assert.doesNotMatch(
      await shown({ cwd, test: "a.md", as: "curl", url: url.replace("//", "//ann:secret@") }),
      /secret/,
    );
  });
});
