// A predicate of two numbers as a region of the plane, with its positive, negative and implication examples.
import type { Run } from "../../session/outputs.js";
import { not, or } from "../../terms/build.js";

import { Bool, signatureOf } from "../../terms/sort.js";
import { unlambda, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, substitute } from "../../terms/traverse.js";

import type { Chart, ChartSeries, Region, Window } from "../plot/chart.js";
import type { Figure, Point } from "../plot/drawing.js";
import { chartsFigure, panelsFigure } from "../plot/layout.js";
import { applicationsOf, factsOf, simulated, supposing, type Fact } from "./facts.js";
import { drawable, isNumeric, isPlaced, pointOf, sample } from "./numbers.js";
import { lookupIn } from "./oracles.js";
import { regionOf, windowAround } from "./region.js";
import {
  bodyText,
  faultsIn,
  isAccepted,
  meaningIn,
  panelHead,
  PANELS,
  roundsFor,
  storyTitle,
  type NumberedRound,
} from "./rounds.js";

/** So many facts are drawn in the large picture, and in each small one. */
const FACTS = 160;
const PANEL_FACTS = 40;
/** The constraints that are read for facts: so many of the specification's, and those of so many rounds. */
const FORMULAS = 200;

export function isPlanarPredicate({ sort }: Variable): boolean {
  const { parameters, result } = signatureOf(sort);
  return result === Bool && parameters.length === 2 && parameters.every(isNumeric);
}

/** The candidates round by round, if there were several, and then the solution with all that is known. */
export function invariantFigures(symbol: Variable, run: Run): Figure[] {
  const rounds = roundsFor(symbol, run);
  const last = rounds.at(-1);
  if (!last) return [];
  const clauses = run.statement?.formulas.slice(0, FORMULAS) ?? [];
  const read = new Set([...sample(rounds, PANELS), ...sample(rounds, FORMULAS)]);
  const learnt = rounds.map((round) => (read.has(round) ? factsOf(symbol, round.added.slice(0, FORMULAS)) : []));
  const isSolved = isAccepted(last);
  const given = isSolved ? [...factsOf(symbol, clauses), ...simulated(symbol, clauses, lookupIn(run))] : [];
  const distinct = new Map([...given, ...learnt.flat()].map((fact) => [`${fact.kind} ${pointsOf(fact).join()}`, fact]));
  const facts = sample([...distinct.values()], FACTS);
  const points = facts.flatMap(pointsOf).filter(isPlaced);
  if (points.length === 0 && !isSolved) return [];
  const window = windowAround(signatureOf(symbol.sort).parameters, points);

  const panels = sample(rounds, PANELS).map((round): Chart => {
    const known = sample(learnt.slice(0, rounds.indexOf(round) + 1).flat(), PANEL_FACTS);
    const misses = faultsIn(round, symbol)
      .slice(0, 2)
      .map(({ application }) => pointOf(application.args));
    const refuting: ChartSeries = {
      kind: "scatter",
      label: "counterexample",
      marker: "halo",
      colour: "orange",
      points: misses,
    };
    const series = drawable([...factSeries(known), refuting]);
    return { ...panelHead(round, symbol), ...plane(round, symbol, window, "candidate"), series };
  });
  const story = rounds.length > 1 || !isSolved ? [panelsFigure(storyTitle(symbol, rounds), panels)] : [];
  if (!isSolved) return story;
  const solution = plane(last, symbol, window, `${symbol.name} holds`);
  const regions = [...forcedRegions(symbol, clauses, window), ...solution.regions];
  const title = `${symbol.name}: ${bodyText(last, symbol)}`;
  return [...story, chartsFigure([{ ...solution, title, regions, series: drawable(factSeries(facts)) }])];
}

function pointsOf(fact: Fact): Point[] {
  return (fact.kind === "implication" ? [fact.state, fact.next] : [fact.state]).map(({ args }) => pointOf(args));
}

function factSeries(facts: readonly Fact[]): ChartSeries[] {
  const of = (kind: Fact["kind"]) => ({
    label: kind,
    points: facts.filter((fact) => fact.kind === kind).flatMap(pointsOf),
  });
  return [
    { kind: "arrows", colour: "purple", ...of("implication") },
    { kind: "scatter", marker: "dot", colour: "green", ...of("positive") },
    { kind: "scatter", marker: "cross", colour: "red", ...of("negative") },
  ];
}

function plane(round: NumberedRound, symbol: Variable, window: Window, label: string) {
  const { variables, body } = unlambda(meaningIn(round, symbol));
  const regions: Region[] = [{ label, colour: "blue", boxes: regionOf(body, variables, window) }];
  return { xLabel: variables[0].name, yLabel: variables[1].name, window, regions };
}

/** The states that a clause forces in or out by itself: the initial ones, and the bad ones. */
function forcedRegions(symbol: Variable, clauses: readonly Term[], window: Window): Region[] {
  const uses = clauses.flatMap((clause) => {
    const [application, ...others] = applicationsOf(symbol, clause);
    const variables = [...new Set(application?.args)].filter((arg) => arg.kind === "variable");
    const isAlone = others.length === 0 && variables.length === 2 && freeVariables(clause).size === 3;
    return isAlone ? [{ clause, application, variables }] : [];
  });
  if (uses.length === 0) return [];
  const axes = uses[0].variables;
  const forbidding = (truth: boolean): Term =>
    or(
      uses.map(({ clause, application, variables }) =>
        not(substitute(supposing(clause, [application], truth), new Map(variables.map((v, i) => [v, axes[i]])))),
      ),
    );
  return [
    { label: "must be out", colour: "red", boxes: regionOf(forbidding(true), axes, window) },
    { label: "must be in", colour: "green", boxes: regionOf(forbidding(false), axes, window) },
  ];
}
