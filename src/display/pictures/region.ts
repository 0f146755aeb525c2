// Where in a window of the plane a formula of two variables holds. It is evaluated with no oracle and no solver.
import { extent, quantile, range } from "d3-array";
import { app } from "../../terms/build.js";
import { compile } from "../../terms/evaluation/compile.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { Int, Real, type Sort } from "../../terms/sort.js";
import { isApply, valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { rewrite, substitute } from "../../terms/traverse.js";
import type { Span, Window } from "../plot/chart.js";
import type { Box, Point } from "../plot/drawing.js";
import { isCheap, isIntegral, valueNear } from "./numbers.js";

/** Cells along an axis: for smooth edges, and where each cell is evaluated. */
const FINE = 129;
const COARSE = 64;
/** A block of this many cells a side counts as uniform if its corners agree. */
const BLOCK = 8;
/** A value is left out of a window if it is this many times further from the middle half of them than that is wide. */
const OUTLIER = 12;
/** The share of a window that is left free at each side, and the least whole numbers that it shows. */
const MARGIN = 0.07;
const LEAST_INTEGERS = 5;

interface Cells {
  readonly low: number;
  readonly step: number;
  /** The value at the centre of each, unless the sort has none there. */
  readonly values: readonly (Value | undefined)[];
  /** Each value of the sort has a cell. */
  readonly exact: boolean;
}

/** A span around all of `kept`, and all of `values` but those that would squash the rest. */
export function spanAround(sort: Sort, values: readonly number[], kept: readonly number[] = []): Span {
  const [first = 0, third = 0] = [0.25, 0.75].map((share) => quantile(values, share));
  const reach = OUTLIER * (Math.max(third - first, isIntegral(sort) ? LEAST_INTEGERS : 0) || Infinity);
  const [least = 0, most = 0] = extent([...kept, ...values.filter((x) => first - reach <= x && x <= third + reach)]);
  const margin = Math.max(MARGIN * (most - least), 1e-9 * Math.abs(most)) || 1;
  if (!isIntegral(sort)) return { low: least - margin, high: most + margin, integral: false };
  const whole = Math.ceil(Math.max(margin, (LEAST_INTEGERS - (most - least)) / 2)) + 0.5;
  return { low: least - whole, high: most + whole, integral: true };
}

/** With no points, it lies around the origin. */
export function windowAround(sorts: readonly Sort[], points: readonly Point[]): Window {
  const along = (axis: number): Span =>
    spanAround(sorts[axis], points.length > 0 ? points.map((point) => point[axis]) : [-10, 10]);
  return [along(0), along(1)];
}

/** Where the formula's value passes the test. There is nothing to show for one that is costly to evaluate. */
export function regionOf(
  formula: Term,
  variables: readonly Variable[],
  window: Window,
  test = (value: Value | undefined): boolean => value === true,
): Box[] {
  if (!isCheap(formula)) return [];
  const grid = (count: number): Cells[] => window.map((span, axis) => cellsOf(span, variables[axis].sort, count));
  const [plain, coarse] = [reduce(formula), grid(COARSE)];
  const thick = thickened(plain, variables, coarse);
  const isExhaustive = thick !== plain || coarse.some(({ exact }) => exact);
  const [columns, rows] = isExhaustive ? coarse : grid(FINE);
  const compiled = compile(thick, variables);
  const holds = (i: number, j: number): boolean => {
    const [x, y] = [columns.values[i], rows.values[j]];
    return x !== undefined && y !== undefined && test(compiled([x, y]));
  };
  return boxesOf(columns, rows, isExhaustive ? holds : refined(holds));
}

function cellsOf({ low, high, integral }: Span, sort: Sort, most: number): Cells {
  const step = integral ? Math.ceil((high - low) / most) : (high - low) / most;
  const count = integral ? Math.ceil((high - low) / step) : most;
  const values = range(count).map((i) => valueNear(low + (i + 0.5) * step, sort, step));
  return { low, step, values, exact: integral && step === 1 };
}

/** A curve would slip between the cells' centres, so an equation holds wherever it is off by less than half a cell. */
function thickened(formula: Term, variables: readonly Variable[], grid: readonly Cells[]): Term {
  const shifts = variables.flatMap((variable, axis) => {
    const { sort } = variable;
    const { step, exact } = grid[axis];
    if (exact || (sort !== Int && sort !== Real)) return [];
    return [new Map([[variable, app("+", variable, valueTerm(valueNear(step, sort, step / 10) as Value, sort))]])];
  });
  return rewrite(formula, (term) => {
    if (!isApply(term, "=") || term.args.length !== 2 || ![Int, Real].includes(term.args[0].sort)) return term;
    const gap = app("-", ...term.args);
    const moved = shifts.map((shift) => substitute(gap, shift)).filter((other) => other !== gap);
    const slack = moved.map((other) => app("abs", app("-", other, gap)));
    if (slack.length === 0) return term;
    return app(
      "<=",
      app("abs", app("+", gap, gap)),
      slack.reduce((a, b) => app("+", a, b)),
    );
  });
}

/** Evaluates the corners of blocks, and looks closer only where they differ. */
function refined(holds: (i: number, j: number) => boolean): (i: number, j: number) => boolean {
  const known = new Int8Array(FINE * FINE);
  const at = (i: number, j: number): number => (known[i * FINE + j] ||= holds(i, j) ? 1 : -1);
  const settle = (i: number, j: number, size: number): void => {
    const sum = at(i, j) + at(i + size, j) + at(i, j + size) + at(i + size, j + size);
    if (Math.abs(sum) === 4) {
      for (let u = i; u <= i + size; u++) for (let v = j; v <= j + size; v++) known[u * FINE + v] ||= sum / 4;
    } else if (size > 1) {
      for (const u of [i, i + size / 2]) for (const v of [j, j + size / 2]) settle(u, v, size / 2);
    }
  };
  for (const i of range(0, FINE - 1, BLOCK)) for (const j of range(0, FINE - 1, BLOCK)) settle(i, j, BLOCK);
  return (i, j) => known[i * FINE + j] > 0;
}

/** Each run of cells in a column is a box, which widens for as long as the next column has the same run. */
function boxesOf(columns: Cells, rows: Cells, holds: (i: number, j: number) => boolean): Box[] {
  const boxes: [number, number, number, number][] = [];
  let open = new Map<string, (typeof boxes)[number]>();
  for (let i = 0; i < columns.values.length; i++) {
    const next: typeof open = new Map();
    for (let j = 0; j < rows.values.length; j++) {
      const start = j;
      while (j < rows.values.length && holds(i, j)) j++;
      if (j === start) continue;
      const [x, y] = [columns.low + i * columns.step, rows.low + start * rows.step];
      const box = open.get(`${start} ${j}`) ?? boxes[boxes.push([x, y, 0, (j - start) * rows.step]) - 1];
      box[2] += columns.step;
      next.set(`${start} ${j}`, box);
    }
    open = next;
  }
  return boxes;
}
