// A function of two numbers that is defined by cases, as a map of where each case applies.
import { and, not, or } from "../../terms/build.js";
import { printInfix } from "../../terms/printing/readable.js";
import { signatureOf } from "../../terms/sort.js";
import { isApply, unlambda, type Term, type Variable } from "../../terms/term.js";
import type { Chart } from "../plot/chart.js";
import type { Colour, Point } from "../plot/drawing.js";
import { drawable, isPlaced } from "./numbers.js";
import { regionOf, windowAround } from "./region.js";

/** One for each distinct result. */
const SHADES: readonly Colour[] = ["blue", "orange", "green", "purple", "red", "teal", "grey"];
const MOST_BRANCHES = 40;

/** `inputs` are those at which the wanted output is known. */
export function caseCharts(symbol: Variable, definition: Term, inputs: readonly Point[]): Chart[] {
  const { variables, body } = unlambda(definition);
  const branches = [{ result: body, path: [] as Term[] }];
  const cases = new Map<Term, Term[]>();
  for (const { result, path } of branches) {
    if (branches.length > MOST_BRANCHES) return [];
    if (isApply(result, "ite")) {
      const [condition, then, otherwise] = result.args;
      branches.push(
        { result: then, path: [...path, condition] },
        { result: otherwise, path: [...path, not(condition)] },
      );
    } else cases.set(result, [...(cases.get(result) ?? []), and(path)]);
  }
  if (cases.size < 2 || cases.size > SHADES.length) return [];
  const points = inputs.filter(isPlaced);
  const window = windowAround(signatureOf(symbol.sort).parameters, points);
  const regions = [...cases].map(([result, paths], i) => ({
    label: printInfix(result).slice(0, 80),
    colour: SHADES[i],
    boxes: regionOf(or(paths), variables, window),
  }));
  if (regions.filter(({ boxes }) => boxes.length > 0).length < 2) return [];
  const series = drawable([{ kind: "scatter", label: "known input", marker: "speck", colour: "ink", points }]);
  const [xLabel, yLabel] = variables.map(({ name }) => name);
  return [{ title: `The cases of ${symbol.name}`, xLabel, yLabel, window, regions, series }];
}
