import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { lastingPath } from "../../src/jupyter/setup/kernelspec.js";
import { scratch } from "./support.js";

it.each([
  ["Cellar/node@22/22.1.0_1", "opt/node@22"],
  ["snap/node/9731", "snap/node/current"],
])("names the Node in %s by %s, while that is the same one", (versioned, link) => {
  const prefix = realpathSync(scratch());
  const node = join(prefix, versioned, "bin/node");
  for (const path of [node, join(prefix, link)]) mkdirSync(dirname(path), { recursive: true });
  writeFileSync(node, "");
  expect(lastingPath(node)).toBe(node);
  symlinkSync(join(prefix, versioned), join(prefix, link));
  expect(lastingPath(node)).toBe(join(prefix, link, "bin/node"));
  const older = node.replace(/\d+(?=\/bin)/, "0");
  expect(lastingPath(older)).toBe(older);
});
