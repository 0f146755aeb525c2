// What each lesson must hold. notebooks.test.ts runs them.
import { expect, it } from "vitest";
import { sharedSession } from "../support/session.js";
import { cellsOf, exercisesOf, lessons, TOUR } from "./support.js";

const { session } = sharedSession();

/** The commands, operators, sorts, options and magics that a cell uses, and in code the names that drive the solver. */
function vocabularyOf(cell: string): string[] {
  const [magic] = /^%%\w+/.exec(cell) ?? [];
  const commands = magic ? [...cell.matchAll(/"\s*(\([^"]*)"/g)].map(([, text]) => text).join(" ") : cell;
  const words = commands.replace(/;.*|"[^"]*"/g, "").split(/[\s()]+/);
  const calls = magic ? (cell.match(/smto\.\w+|\.(verdict|model|solution|native|exact|version)\b/g) ?? []) : [];
  return [...(magic ? [magic] : []), ...calls, ...words.filter((word) => word && session.inspect(word, 0))];
}

/** What the exercises' worked solutions use that no example above them has. */
function unshownIn(paths: readonly string[]): string[] {
  const shown = new Set<string>();
  return paths.flatMap((path) => {
    const exercises = exercisesOf(path);
    return cellsOf(path).flatMap(({ id, cell_type, text }) => {
      const exercise = exercises.find(({ name }) => id === `${name}-answer`);
      if (exercise) return vocabularyOf(exercise.solution).filter((word) => !shown.has(word));
      if (cell_type === "code" && !text.startsWith("%check")) for (const word of vocabularyOf(text)) shown.add(word);
      return [];
    });
  });
}

it.each([
  ["the course", lessons],
  ["the tour", [TOUR]],
  ["the lesson on other languages, after the first two", [lessons[0], lessons[1], lessons.at(-1)!]],
])("in %s, all that an exercise needs was shown before it", (_, paths) => {
  expect(unshownIn(paths)).toEqual([]);
});

it("a lesson that is read out of order is found to need what it does not show", () => {
  expect(unshownIn(["course/7-from-python.ipynb"])).toContain("minimize");
});

it.each([TOUR, ...lessons])("each exercise of %s has a hint, a check, a solution and a wrong answer", (path) => {
  const exercises = exercisesOf(path);
  expect(exercises.length).toBeGreaterThan(1);
  for (const { name, task, starter, check, solution, mistakes } of exercises) {
    expect(task, name).toContain("<summary>Hint</summary>");
    expect(check, name).toMatch(/^%check/);
    expect(mistakes.length, name).toBeGreaterThan(0);
    const filledIn = starter.split("???").map((piece) => piece.replace(/[^\w\s]/g, "\\$&"));
    expect(solution, "it only fills in the blanks").toMatch(new RegExp(`^${filledIn.join("[^]+")}$`));
  }
});

it.each(lessons)("%s says what its reader will be able to do", (path) => {
  expect(cellsOf(path)[0].text).toContain("you will be able to");
});

it("the tour needs no Python", () => {
  expect(cellsOf(TOUR).filter(({ text }) => text.startsWith("%%python"))).toEqual([]);
});
