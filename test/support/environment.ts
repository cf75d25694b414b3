// Mocha loads this first.
import fs from "node:fs";
import { stateFolder } from "../../src/cluster/warm/records.js";

// No test may reach a vendor's download site: those that need one start a stand-in.
process.env.DOCS_TEST_MIRROR = "none";

// Tests must borrow or stop neither the user's warm clusters, nor those of tests that run beside them.
process.env.DOCS_TEST_WARM_GROUP = `tests-${process.pid}`;
const records = stateFolder();
process.on("exit", () => fs.rmSync(records, { recursive: true, force: true }));
