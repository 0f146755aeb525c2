// A grid of candidates by inputs, which shows where each is right.
import {
  fitted,
  heading,
  PAGE_WIDTH,
  stacked,
  text,
  textWidth,
  type Figure,
  type Mark,
  type Point,
} from "../plot/drawing.js";
import { legend } from "../plot/layout.js";

/** In pixels: the side of a cell, and the longest label of a column. */
const CELL = 20;
const LABEL = 110;

export interface Agreement {
  readonly label: string;
  /** For each column, whether the candidate gives what is wanted, if that is known. */
  readonly verdicts: readonly (boolean | undefined)[];
  /** The column that refuted it, or -1. */
  readonly counterexample: number;
}

export function agreementFigure(title: string, columns: readonly string[], rows: readonly Agreement[]): Figure {
  const labels = columns.map((label) => fitted(label, LABEL));
  const top = Math.max(...labels.map((label) => textWidth(label))) + 12;
  const right = CELL * columns.length + 10;
  const centre = (column: number, row: number): Point => [CELL * (column + 0.5), top + CELL * (row + 0.5)];
  const where = (verdict: boolean): Point[] =>
    rows.flatMap(({ verdicts }, j) => verdicts.flatMap((own, i) => (own === verdict ? [centre(i, j)] : [])));
  const refuting = rows.flatMap(({ counterexample }, j) => (counterexample < 0 ? [] : [centre(counterexample, j)]));
  const series = [
    { kind: "scatter", label: "as wanted", marker: "dot", colour: "green", points: where(true) },
    { kind: "scatter", label: "wrong", marker: "cross", colour: "red", points: where(false) },
    { kind: "scatter", label: "counterexample", marker: "halo", colour: "orange", points: refuting },
  ] as const;
  const marks: Mark[] = [
    ...labels.flatMap((label, i) => text(label, [CELL * (i + 0.5) + 4, top - 4], { turned: true })),
    ...rows.flatMap(({ label }, j) => text(fitted(label, PAGE_WIDTH - right - 20), [right, centre(0, j)[1] + 4])),
    ...series.map(({ marker, colour, points }): Mark => ({ kind: "markers", marker, colour, points })),
  ];
  const grid = { width: PAGE_WIDTH, height: top + CELL * rows.length + 4, marks };
  const scores = rows.map(
    ({ label, verdicts }) => `  ${label}: right at ${verdicts.filter(Boolean).length} of ${columns.length}`,
  );
  return {
    ...stacked(heading(title), legend([{ series }], PAGE_WIDTH), grid),
    description: [`Plot: ${title}`, ...scores],
  };
}
