import { execFile } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { packagePath } from "../../src/support/paths.js";
import { isolated, python } from "../kernel/support.js";

it.each(["test_library", "test_magic"])("passes %s", async (module) => {
  const env = {
    ...isolated(),
    PYTHONPATH: packagePath("python"),
    PATH: dirname(python) + delimiter + process.env.PATH,
  };
  const { stderr } = await promisify(execFile)(python, ["-m", "unittest", module], {
    cwd: packagePath("test/python"),
    env,
  });
  expect(stderr).toMatch(/^Ran [1-9][^]*^OK/m);
});
