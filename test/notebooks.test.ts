import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import type { Output } from "../src/session/outputs.js";
import { packagePath } from "../src/support/paths.js";
import { printTerm } from "../src/terms/printing/print.js";
import { responses, sharedSession } from "./support/session.js";

const { run, say } = sharedSession();

/** Each notebook's verdicts, values and pictures in order, as a pattern, and a term that must be true once it has run. */
const EXPECTED: Record<string, [outline: string, afterwards: string]> = {
  "01-tour": ["false sat 23 sat unsat solved #x50", "(= (f #xff) #xfe)"],
  "02-smto-by-steps": ["paused paused paused paused unsat paused sat sat unknown", "(= (digitSum 1225) 10)"],
  "03-cegis-by-steps": ["paused paused paused solved 41 solved", "(= (closed 100) 9900)"],
  "04-writing-oracles": ["sat 8.0 sat 6", "(= month 6)"],
  "05-primes": ["sat sat sat unsat unsat", "(prime 1019)"],
  "06-images": ["display solved display", "(and (= (filter #x00) #xff) (= (filter #xff) #x80))"],
  "07-control": ["false solved solved plot plot", "(and (stable 1.0 0.1 (pull k1) (pull k2)) (<= (+ k1 k2) 25.0))"],
  "08-examples": ['solved "(?!B. Aires).*" solved "B. Hills" tested', "(= (rule 9 2) (rule 8 9) 18)"],
  "09-invariants": ["solved solved unsat", "(and (inv 4 8) (not (inv 10 0)))"],
  "10-distinguishing-inputs": ["tested unsat", "(= (f #x57) #x08)"],
  "11-cegis-t": ["fail solved solved", "(< 7939 (f 10) 7942)"],
};

interface Cell {
  cell_type: string;
  source: string | string[];
  execution_count?: number | null;
  outputs?: { output_type: string }[];
}

function outlineOf(output: Output): string[] {
  if ("answer" in output) return [output.answer.kind];
  if (output.kind === "term") return [printTerm(output.term)];
  return ["paused", "display", "plot", "unavailable"].includes(output.kind) ? [output.kind] : [];
}

it.each(readdirSync(packagePath("notebooks")).filter((file) => file.endsWith(".ipynb")))("%s", async (file) => {
  const { cells } = JSON.parse(readFileSync(packagePath(`notebooks/${file}`), "utf8")) as { cells: Cell[] };
  const outline: string[] = [];
  for (const cell of cells.filter(({ cell_type }) => cell_type === "code")) {
    expect(cell.execution_count, "it is saved as run").toBeGreaterThan(0);
    expect(cell.outputs?.map(({ output_type }) => output_type)).not.toContain("error");
    const result = await run([cell.source].flat().join(""));
    expect(result.status, responses(result)).toBe("ok");
    outline.push(...result.outputs.flatMap(outlineOf));
  }
  const [expected, afterwards] = EXPECTED[file.replace(".ipynb", "")];
  expect([outline.join(" "), await say(afterwards)]).toEqual([expect.stringMatching(`^${expected}$`), "true"]);
});
