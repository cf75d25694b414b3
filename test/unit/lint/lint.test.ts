import assert from "node:assert/strict";
import { lint, lintErrors } from "../../../src/lint/lint.js";
import { Selection } from "../../../src/project/selection.js";
import { docsTest, scratch } from "../../support/scratch.js";
import { block, placesOf } from "./lint-fixture.js";

const PAGE = block("js", "{}") + block("console", "GET /", "TEST[s/z/y/]", "TEST[skip:no bracket");

describe("lint", () => {
  it("gives each rule the severity that the configuration sets", async () => {
    const config = "lint: { rules: { unconverted: error, near-directive: off } }";
    const { errors, warnings } = await lint({ cwd: scratch({ "a.adoc": PAGE, "docs-test.yml": config }) });
    assert.deepEqual(placesOf(errors), ["a.adoc:2 unconverted"]);
    assert.deepEqual(placesOf(warnings), ["a.adoc:10 idle-substitution"]);
  });

  it("refuses a folder with no pages", async () => {
    await assert.rejects(lint({ cwd: scratch() }), { name: "UsageError", message: /no pages/ });
  });

  it("exits with 0 on warnings, and prints each with its rule", async () => {
    const { code, stdout } = await docsTest(["lint"], { cwd: scratch({ "a.adoc": PAGE }) });
    assert.equal(code, 0);
    assert.match(stdout, /^a\.adoc:2: warning: .* \[unconverted\]$/m);
    assert.match(stdout, /0 errors, 3 warnings\n$/);
  });

  it("exits with 1 on a page's error, and reports no tests", async () => {
    const cwd = scratch({ "a.adoc": block("console", "GET /", "TEST[continued]") });
    const { code, stdout } = await docsTest(["lint", "--reporter", "json"], { cwd });
    const { tests, summary } = JSON.parse(stdout);
    assert.deepEqual([code, tests, summary.errors], [1, [], 1]);
  });
});

describe("the findings of check", () => {
  const findingsWith = async (config: string): Promise<string[][]> => {
    const old = block("js", "GET /", "CONSOLE");
    const selection = new Selection({ cwd: scratch({ "a.adoc": old + old + PAGE, "docs-test.yml": config }) });
    const pages = (await selection.all()).map(({ page }) => page);
    const { errors, warnings } = await lintErrors(pages, selection.project);
    return [placesOf(errors), placesOf(warnings)];
  };

  it("are the rules that are errors, and one CONSOLE a page", async () => {
    assert.deepEqual(await findingsWith("lint: { rules: { unconverted: error, idle-substitution: warning } }"), [
      ["a.adoc:14 unconverted"],
      ["a.adoc:5 console-mark"],
    ]);
  });

  it("hold every CONSOLE where that is an error, and none where it is off", async () => {
    assert.deepEqual(await findingsWith("lint: { rules: { console-mark: error } }"), [
      ["a.adoc:5 console-mark", "a.adoc:11 console-mark"],
      [],
    ]);
    assert.deepEqual(await findingsWith("lint: { rules: { console-mark: off } }"), [[], []]);
  });
});
