import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { pythonFor } from "../../scripts/python.js";

it("has a checker that tells right answers from wrong ones", { timeout: 300_000 }, () => {
  const { status, stderr } = spawnSync(pythonFor("test"), ["test/bench/test_checker.py"], { encoding: "utf8" });
  expect(stderr).toMatch(/Ran [1-9]\d* tests[^]*OK/);
  expect(status).toBe(0);
});
