// The notebooks as data. An exercise NAME is the cells NAME-task, NAME-answer and NAME-check.
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { packagePath } from "../../src/support/paths.js";

export interface Cell {
  id: string;
  cell_type: string;
  text: string;
  metadata: { tags?: string[] };
  execution_count?: number | null;
  outputs?: { output_type: string; data?: Record<string, string | string[]> }[];
}

export interface Exercise {
  name: string;
  task: string;
  starter: string;
  check: string;
  solution: string;
  /** Wrong answers, and a pattern for what the student is told. */
  mistakes: { answer: string; want: RegExp }[];
}

/** Paths from the folder of notebooks. */
export const notebooks = readdirSync(packagePath("notebooks"), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ipynb") && !path.includes(".ipynb_checkpoints"))
  .sort();

export const TOUR = "01-tour.ipynb";
export const lessons = notebooks.filter((path) => /^course\/[^/]+$/.test(path));

export function cellsOf(path: string): Cell[] {
  const { cells } = JSON.parse(readFileSync(packagePath(`notebooks/${path}`), "utf8"));
  return cells.map((cell) => ({ ...cell, text: [cell.source].flat().join("") }));
}

/** mistakes/LESSON.txt has `----- NAME`, a wrong answer, and `want: REGEX`, any number of times. */
export function exercisesOf(path: string): Exercise[] {
  if (path !== TOUR && !lessons.includes(path)) return [];
  const [cells, solutions] = [cellsOf(path), cellsOf(`course/solutions/${basename(path)}`)];
  const textOf = (among: Cell[], id: string) => among.find((cell) => cell.id === id)?.text ?? "";
  const listed = readFileSync(packagePath(`test/course/mistakes/${basename(path, ".ipynb")}.txt`), "utf8");
  const mistakes = [...listed.replaceAll("\r\n", "\n").matchAll(/^----- (.*)\n([^]*?)^want: (.*)$/gm)];
  return cells
    .filter(({ cell_type, text }) => cell_type === "code" && text.includes("???"))
    .map(({ id, text }) => {
      const name = id.replace(/-answer$/, "");
      return {
        name,
        task: textOf(cells, `${name}-task`),
        starter: text,
        check: textOf(cells, `${name}-check`),
        solution: textOf(solutions, id),
        mistakes: mistakes
          .filter(([, of]) => of === name)
          .map(([, , answer, want]) => ({ answer, want: new RegExp(want) })),
      };
    });
}
