// Which pictures a run is shown with. None of them calls an oracle or a solver.
import type { Example, Run } from "../../session/outputs.js";
import type { Substitution } from "../../terms/term.js";
import type { Figure } from "../plot/drawing.js";
import { chartsFigure } from "../plot/layout.js";
import { candidateFigures } from "./candidates.js";
import { invariantFigures, isPlanarPredicate } from "./invariants.js";
import { oracleCharts } from "./oracles.js";
import { progressCharts } from "./progress.js";
import { searchCharts } from "./search.js";

/** The most charts of a search, and the most functions that get pictures. */
const CHARTS = 4;
const FUNCTIONS = 3;
/** With fewer points than this, the table of rounds says all that a plain chart would. */
const TELLING_POINTS = 8;

export interface Findings {
  /** The model or the solution. */
  readonly values?: Substitution;
  readonly examples?: readonly Example[];
}

export function runFigures(run: Run, { values, examples }: Findings): Figure[] {
  const [rounds, search] = [roundFigures(run, examples), searchCharts(run, values)];
  const answers = rounds.length + search.length > 0 || run.calls === 0 ? [] : run.oracles.flatMap(oracleCharts);
  const telling = answers.filter(({ series }) => series.some(({ points }) => points.length >= TELLING_POINTS));
  const charts = [...search, ...progressCharts(run), ...telling].slice(0, CHARTS);
  return charts.length > 0 ? [...rounds, chartsFigure(charts)] : rounds;
}

/** The candidates of Algorithm 2 so far. */
export function roundFigures(run: Run, examples: readonly Example[] = []): Figure[] {
  const functions = run.statement?.functions?.filter(({ sort }) => sort.kind === "Function") ?? [];
  return functions
    .slice(0, FUNCTIONS)
    .flatMap((symbol) =>
      isPlanarPredicate(symbol) ? invariantFigures(symbol, run) : candidateFigures(symbol, run, examples),
    );
}
