// Every notebook is run from top to bottom. Each exercise is answered rightly, then wrongly, and then left blank.
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname, posix } from "node:path";
import { expect, it, vi } from "vitest";
import { formatFault } from "../src/display/diagnostic.js";
import { render } from "../src/display/render.js";
import type { CellResult } from "../src/session/outputs.js";
import { packagePath } from "../src/support/paths.js";
import { cellsOf, exercisesOf, notebooks, type Cell, type Exercise } from "./course/support.js";
import { python } from "./kernel/support.js";
import { notices, responses, sharedSession } from "./support/session.js";

vi.stubEnv("PATH", dirname(python) + delimiter + process.env.PATH);
const { run, folder } = sharedSession();
cpSync(packagePath("notebooks"), folder, { recursive: true });

const INDEX = "00-index.ipynb";
const VERDICT = /^(sat|unsat|unknown|best found|solved|tested|infeasible|fail|paused)(?= on |\n|$)/;

function verdictsSaved({ outputs = [] }: Cell): string[] {
  const texts = outputs.map(({ data }) => [data?.["text/plain"] ?? ""].flat().join(""));
  return texts.flatMap((text) => VERDICT.exec(text)?.[0] ?? []);
}

function verdictsGiven({ outputs }: CellResult): string[] {
  return outputs.flatMap((output) => ("run" in output ? (VERDICT.exec(render(output)["text/plain"])?.[0] ?? []) : []));
}

function complaintOf({ outputs }: CellResult): string {
  return outputs.flatMap((output) => (output.kind === "error" ? [formatFault(output.error)] : [])).join("\n");
}

async function attempt({ name, solution, mistakes, starter, check }: Exercise): Promise<void> {
  const checked = async (answer: string) => {
    const result = await run(answer, `${name}-answer`);
    expect(result.status, `${answer}\n${complaintOf(result)}`).toBe("ok");
    return run(check, `${name}-check`);
  };
  const right = await checked(solution);
  expect(complaintOf(right), name).toBe("");
  expect(JSON.stringify(right.outputs.filter(({ kind }) => kind === "stream")) + notices(right)).toContain(
    "As expected",
  );
  for (const { answer, want } of mistakes) expect.soft(complaintOf(await checked(answer)), answer).toMatch(want);
  expect(await checked(starter)).toMatchObject({ status: "ok", outputs: [{ kind: "stream", name: "stderr" }] });
}

const runnable = notebooks.filter((path) => path !== INDEX);

it.each(runnable)("%s runs, and gives the verdicts that it was saved with", async (path) => {
  const exercises = exercisesOf(path);
  for (const cell of cellsOf(path).filter(({ cell_type }) => cell_type === "code")) {
    const exercise = exercises.find(({ name }) => [`${name}-answer`, `${name}-check`].includes(cell.id));
    if (exercise) {
      if (cell.id.endsWith("-answer")) await attempt(exercise);
      continue;
    }
    if (cell.metadata.tags?.includes("skip-execution")) continue;
    expect(cell.execution_count, "it is saved as run").toBeGreaterThan(0);
    expect(cell.outputs?.map(({ output_type }) => output_type)).not.toContain("error");
    const result = await run(cell.text, cell.id);
    expect(result.status, `${cell.text}\n${responses(result)}`).toBe("ok");
    if (!/^%%/m.test(cell.text)) expect.soft(verdictsGiven(result), cell.text).toEqual(verdictsSaved(cell));
  }
});

function linksOf(path: string): string[] {
  const prose = cellsOf(path).filter(({ cell_type }) => cell_type === "markdown");
  const targets = prose.flatMap(({ text }) => [...text.matchAll(/\]\((?!\w+:)([^)#\s]+)[^)\s]*\)/g)]);
  return targets.map(([, target]) => posix.join(posix.dirname(path), target));
}

it("no link is broken, and the index leads to every notebook", () => {
  const links = notebooks.flatMap((path) => linksOf(path).map((target) => ({ path, target })));
  expect(links.filter(({ target }) => !existsSync(packagePath(`notebooks/${target}`)))).toEqual([]);
  expect(runnable.filter((path) => !linksOf(INDEX).includes(path))).toEqual([]);
});
