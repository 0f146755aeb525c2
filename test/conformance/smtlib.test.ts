// Each script in scripts/ starts with ";; TITLE" and ends with ";= VERDICTS", which are native Z3's.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { responses, sharedSession } from "../support/session.js";
import { hasZ3, nativeZ3, verdictsIn } from "../support/z3.js";

const folder = new URL("scripts/", import.meta.url);
const { run } = sharedSession();

describe.each(readdirSync(folder))("%s", (file) => {
  const text = readFileSync(new URL(file, folder), "utf8");
  const scripts = Array.from(text.matchAll(/^;; (.*)$([^]*?)^;= (.*)$/gm), ([, title, script, verdicts]) => ({
    title,
    script,
    verdicts: verdicts.split(" "),
  }));

  it.each(scripts)("$title", async ({ script, verdicts }) => {
    const result = await run(script);
    expect(responses(result)).not.toContain("(error");
    expect(verdictsIn(responses(result))).toEqual(verdicts);
  });

  it.skipIf(!hasZ3)("has native Z3's verdicts", () => {
    const found = scripts.map(({ title, script }) => [title, verdictsIn(nativeZ3(script))]);
    expect(found).toEqual(scripts.map(({ title, verdicts }) => [title, verdicts]));
  });
});
