// The steps of docs/classroom.md, with the real nbgrader.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { packagePath } from "../../src/support/paths.js";
import { scratch } from "../jupyter/support.js";
import { isolated, python, smto } from "../kernel/support.js";
import { cellsOf } from "./support.js";

const PROBLEMS = "ps1/problems.ipynb";

/** What each wrong answer puts in its blank. All but the PIN pass the checks that students see. */
const WRONG = {
  "triangle-answer": "(< c (+ a b))",
  "luhn-answer":
    "return sum(int(d) if i % 2 else sum(divmod(2 * int(d), 10)) for i, d in enumerate(str(number))) % 10 == 0",
  "pin-answer": "(assert (and (< 4000 pin 5000) (= (mod pin 2) 1)))",
  "clamp-answer": "(constraint (= (clamp v top) (ite (<= v top) v top)))",
};

it("nbgrader gives a right submission full marks, and a wrong and an empty one none", async () => {
  const cwd = scratch();
  const env = { ...isolated(), PATH: [dirname(python), process.env.PATH].join(delimiter) };
  const run = (program: string, ...args: string[]) => promisify(execFile)(program, args, { cwd, env });
  const nbgrader = (...args: string[]) => run(python, "-m", "nbgrader", ...args);
  cpSync(packagePath("notebooks/assignment"), cwd, { recursive: true });
  await run(process.execPath, smto, "install");

  await nbgrader("generate_assignment", "ps1");
  const released = readFileSync(join(cwd, "release", PROBLEMS), "utf8");
  expect(released).not.toMatch(/SOLUTION|HIDDEN|below-half|4217/);

  const source = cellsOf(`assignment/source/${PROBLEMS}`);
  const students: Record<string, (id: string, stub: string) => string> = {
    right: (id) => source.find((cell) => cell.id === id)!.text,
    wrong: (id, stub) => stub.replace("???", WRONG[id]),
    empty: (_, stub) => stub,
    erased: () => "",
  };
  for (const [student, answer] of Object.entries(students)) {
    const notebook = JSON.parse(released);
    for (const cell of notebook.cells) {
      if (cell.metadata.nbgrader?.solution) cell.source = answer(cell.id, cell.source.join(""));
    }
    mkdirSync(join(cwd, "submitted", student, "ps1"), { recursive: true });
    writeFileSync(join(cwd, "submitted", student, PROBLEMS), JSON.stringify(notebook));
  }

  await nbgrader("autograde", "ps1");
  await nbgrader("export");
  const [header, ...rows] = readFileSync(join(cwd, "grades.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const column = (row: string[], name: string) => row[header.indexOf(name)];
  const marks = rows.map((row) => [
    column(row, "student_id"),
    `${column(row, "score")} of ${column(row, "max_score")}`,
  ]);
  expect(Object.fromEntries(marks)).toEqual({
    right: "10.0 of 10.0",
    wrong: "0.0 of 10.0",
    empty: "0.0 of 10.0",
    erased: "0.0 of 10.0",
  });

  const { cells } = JSON.parse(readFileSync(join(cwd, "autograded/wrong", PROBLEMS), "utf8"));
  const errors = cells.flatMap(({ outputs = [] }) => outputs.flatMap(({ ename }) => ename ?? []));
  expect(errors, "each wrong answer ran, and was refuted").toEqual(Array(4).fill("expectation"));

  await nbgrader("generate_feedback", "ps1", "--student", "wrong");
  expect(readFileSync(join(cwd, "feedback/wrong/ps1/problems.html"), "utf8")).toMatch(
    /false at a = [^]*wanted false, got true/,
  );
}, 300_000);
