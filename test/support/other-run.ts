import { start } from "./server-fixture.js";

const [config, then] = process.argv.slice(2);
// Mocha loads every file of a folder that it is given.
if (then === "wait" || then === "keep") {
  const server = await start(JSON.parse(config ?? ""));
  console.log(JSON.stringify({ urls: server.urls, stopCommand: then === "keep" ? await server.keep() : "" }));
}
