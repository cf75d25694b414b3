import assert from "node:assert/strict";
import { check } from "../../src/index.js";
import { docs } from "./pages.js";
import { ELASTICSEARCH_7, local, start } from "./server-fixture.js";

let server = null;

after(async () => {
  await (await server)?.stop();
});

/** The address of one Elasticsearch 7.6.2 that the tests share. Each run leaves it as it found it. */
export async function serverUrl() {
  server ??= start(local(ELASTICSEARCH_7, { settings: { "node.attr.habitat": "marsh" } }));
  return (await server).urls[0];
}

export async function checkIn(cwd, options = {}) {
  return check({ cwd, url: await serverUrl(), ...options });
}

export function checked(files, options = {}) {
  return checkIn(docs(files), options);
}

export async function statuses(files, options = {}) {
  const { tests, errors } = await checked(files, options);
  assert.deepEqual(errors, []);
  return tests.map(({ status }) => status);
}

export async function assertPasses(files, options = {}) {
  const { tests, errors } = await checked(files, options);
  assert.deepEqual([...errors, ...tests.filter(({ status }) => status !== "passed")], []);
  assert.ok(tests.length > 0);
}

/** Gives the failure of the one test that fails. */
export async function assertFails(files, line, message) {
  const { tests, errors } = await checked(files);
  const failed = tests.filter(({ status }) => status === "failed");
  assert.deepEqual(errors, []);
  assert.equal(failed.length, 1);
  assert.match(failed[0].failure.message, message);
  assert.equal(failed[0].failure.line, line);
  return failed[0].failure;
}

/** The request lines that the tests of a run sent, without their queries. */
export async function sentBy(files, options = {}) {
  const sent = [];
  const onEvent = (event) => event.type === "exchange" && sent.push(event.request);
  const report = await checked(files, { ...options, verbose: true, onEvent });
  return { report, sent, lines: sent.map(({ method, target }) => `${method} ${target.split("?")[0]}`) };
}
