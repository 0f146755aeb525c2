// Each page is one session, and each ```smt2 fence one cell. A ```text fence right after it holds its responses.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { packagePath } from "../src/support/paths.js";
import { python } from "./kernel/support.js";
import { responses, sharedSession } from "./support/session.js";

const { run } = sharedSession();

const EXAMPLE = /^```smt2\n([^]*?)^```\n(?:\s*^```text\n([^]*?)^```$)?/gm;

const pages = ["README.md", ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md") && existsSync(packagePath(page)))
  .map((page) => ({
    page,
    examples: [...readFileSync(packagePath(page), "utf8").replaceAll("\r\n", "\n").matchAll(EXAMPLE)],
  }))
  .filter(({ examples }) => examples.length > 0);

/** Spacing is free, and "..." stands for any text. */
function patternOf(expected: string): RegExp {
  const pieces = expected.split("...").map((piece) => piece.replace(/\s+/g, "").replace(/[^\w]/g, "\\$&"));
  return new RegExp(`^${pieces.join(".*")}$`);
}

it.each(pages)("the examples of $page run as shown", async ({ examples }) => {
  for (const [, cell, expected] of examples) {
    const result = await run(cell);
    const got = responses(result);
    if (expected === undefined) expect(result.status, `${cell}\n${got}`).toBe("ok");
    else expect(got.replace(/\s+/g, ""), cell).toMatch(patternOf(expected));
  }
});

const SCRIPT = /^```python\n(import smto\n[^]*?)^```$/gm;
const scripts = pages.flatMap(({ page }) =>
  [...readFileSync(packagePath(page), "utf8").matchAll(SCRIPT)].map(([, script]) => ({ page, script })),
);

it.each(scripts)("a program in $page runs", ({ script }) => {
  const env = { ...process.env, PYTHONPATH: packagePath("python") };
  const printed = execFileSync(python, ["-c", script], { env, encoding: "utf8" });
  expect(printed.trim()).toBe(/^print\(.*# (.*)$/m.exec(script)?.[1] ?? "");
});
