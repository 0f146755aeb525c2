// Every notebook is run from top to bottom, with each exercise answered wrongly and then left blank. A lesson is then run
// again, with the worked solutions.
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
const { run: runCell, folder } = sharedSession();
cpSync(packagePath("notebooks"), folder, { recursive: true });

/** A cell that never ends is interrupted, so that it fails its own notebook and no other. */
const run = (text: string, id: string) => runCell(text, id, { signal: AbortSignal.timeout(60_000) });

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

/** Puts an answer in the exercise's cell, and runs its check. */
async function checked({ name, check }: Exercise, answer: string): Promise<CellResult> {
  const result = await run(answer, `${name}-answer`);
  expect(result.status, `${answer}\n${complaintOf(result)}`).toBe("ok");
  return run(check, `${name}-check`);
}

/** Goes down the notebook. Every cell outside the exercises must run. */
async function read(
  path: string,
  attempt: (exercise: Exercise) => Promise<void>,
  examine?: (cell: Cell, result: CellResult) => void,
): Promise<void> {
  const exercises = exercisesOf(path);
  for (const cell of cellsOf(path)) {
    const exercise = exercises.find(({ name }) => [`${name}-answer`, `${name}-check`].includes(cell.id));
    if (exercise && cell.id.endsWith("-answer")) await attempt(exercise);
    if (exercise || cell.cell_type !== "code" || cell.metadata.tags?.includes("skip-execution")) continue;
    const result = await run(cell.text, cell.id);
    expect(result.status, `${cell.text}\n${responses(result)}`).toBe("ok");
    examine?.(cell, result);
  }
}

function isAsSaved(cell: Cell, result: CellResult): void {
  expect(cell.execution_count, "it is saved as run").toBeGreaterThan(0);
  expect(cell.outputs?.map(({ output_type }) => output_type)).not.toContain("error");
  if (!/^%%/m.test(cell.text)) expect.soft(verdictsGiven(result), cell.text).toEqual(verdictsSaved(cell));
}

async function giveUp(exercise: Exercise): Promise<void> {
  for (const { answer, want } of exercise.mistakes)
    expect.soft(complaintOf(await checked(exercise, answer)), answer).toMatch(want);
  const unanswered = await checked(exercise, exercise.starter);
  expect(unanswered).toMatchObject({ status: "ok", outputs: [{ kind: "stream", name: "stderr" }] });
}

async function solve(exercise: Exercise): Promise<void> {
  const result = await checked(exercise, exercise.solution);
  const printed = result.outputs.flatMap((output) => (output.kind === "stream" ? [output.text] : [])).join("");
  expect(complaintOf(result), exercise.name).toBe("");
  expect(printed + notices(result), exercise.name).toContain("As expected");
}

const runnable = notebooks.filter((path) => path !== INDEX);

it.each(runnable)("%s runs, and gives the verdicts that it was saved with", async (path) => {
  await read(path, giveUp, isAsSaved);
  if (exercisesOf(path).length > 0) await read(path, solve);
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
