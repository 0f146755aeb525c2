// Each round's candidate against what is wanted, with the counterexample that refuted it.
import { extent, range } from "d3-array";
import type { Example, Run } from "../../session/outputs.js";
import { compile } from "../../terms/evaluation/compile.js";
import { printInfix } from "../../terms/printing/readable.js";
import { Bool, signatureOf } from "../../terms/sort.js";
import { isApply, termValue, unlambda, valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { equalValues } from "../../terms/values/equality.js";
import { isValue } from "../../terms/values/values.js";
import { isSkewed } from "../plot/axis.js";
import type { Chart, ChartSeries } from "../plot/chart.js";
import type { Figure, Point } from "../plot/drawing.js";
import { chartsFigure, panelsFigure } from "../plot/layout.js";
import { agreementFigure } from "./agreement.js";
import { caseCharts } from "./cases.js";
import {
  drawable,
  isCheap,
  isNumeric,
  isPlaced,
  numberOf,
  pointOf,
  sample,
  TRUTH_LEVELS,
  valueNear,
} from "./numbers.js";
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

const CURVE_SAMPLES = 128;
/** Of the examples, and of the oracle's other answers, so many are drawn in each panel. */
const TARGETS = 32;
/** The rows and columns of a table of agreement. */
const ROWS = 12;
const COLUMNS = 24;

/** An input, and the output that is wanted there. */
interface Target {
  readonly inputs: readonly Value[];
  readonly wanted: Value;
}

export function candidateFigures(symbol: Variable, run: Run, examples: readonly Example[]): Figure[] {
  const all = roundsFor(symbol, run);
  const { parameters, result } = signatureOf(symbol.sort);
  const own = examples.filter((example) => example.symbol === symbol);
  if (parameters.length === 0 || all.length === 0) return [];
  const isCurve = parameters.length === 1 && isNumeric(parameters[0]) && (isNumeric(result) || result === Bool);
  const isPlane = parameters.length === 2 && parameters.every(isNumeric);
  if (!isCurve && !isPlane)
    return all.length > 1 ? agreement(symbol, sample(all, ROWS), own, referenceOf(symbol, run)) : [];

  const rounds = sample(all, PANELS);
  const faults = rounds.flatMap((round) => faultsIn(round, symbol));
  const fixed = [
    ...faults.flatMap(({ application, wanted }) => (wanted ? [targetOf(application.args, wanted)] : [])),
    ...sample(own, TARGETS).map(({ inputs, wanted }) => targetOf(inputs, wanted)),
  ];
  const places = [...faults.map(({ application }) => application.args), ...fixed.map(({ inputs }) => inputs)];
  const targets = [...fixed, ...near(referenceOf(symbol, run), places)];
  const isTelling = (faults.length > 0 || targets.length > 1) && (isCurve || rounds.length > 1);
  const charts = !isTelling ? [] : isCurve ? curves(symbol, rounds, targets) : planes(symbol, rounds, targets);
  const last = rounds[rounds.length - 1];
  const cases =
    isPlane && isAccepted(last)
      ? caseCharts(
          symbol,
          meaningIn(last, symbol),
          targets.map(({ inputs }) => pointOf(inputs)),
        )
      : [];
  return [
    ...(charts.length > 0 ? [panelsFigure(storyTitle(symbol, rounds), charts)] : []),
    ...cases.map((chart) => chartsFigure([chart])),
  ];
}

function targetOf(inputs: readonly Term[], wanted: Term): Target {
  return { inputs: inputs.map(termValue), wanted: termValue(wanted) };
}

/** The answers of an oracle that the function must equal. */
function referenceOf(symbol: Variable, { statement, oracles }: Run): Target[] {
  const references = subterms(oracles.length > 0 ? (statement?.formulas ?? []) : []).flatMap((term) => {
    const [left, right] = isApply(term, "=") ? term.args : [];
    if (left?.kind !== "call" || right.kind !== "call" || left.args.some((arg, i) => arg !== right.args[i])) return [];
    return left.callee === symbol ? [right.callee] : right.callee === symbol ? [left.callee] : [];
  });
  const record = oracles.find((it) => it.symbol.sort === symbol.sort && references.includes(it.symbol));
  return (record?.points ?? []).map(({ inputs, output }) => ({ inputs, wanted: output }));
}

/** A test asks about numbers of every size. These are the targets among the `places`, or else the nearest to zero. */
function near(targets: readonly Target[], places: readonly (readonly Value[])[]): Target[] {
  const sizeOf = (inputs: readonly Value[]): number => Math.max(...inputs.map((input) => Math.abs(numberOf(input))));
  const sized = targets.map((target) => ({ ...target, size: sizeOf(target.inputs) }));
  const sorted = sized.filter(({ size }) => Number.isFinite(size)).sort((a, b) => a.size - b.size);
  const reach = 1.2 * Math.max(0, ...places.map(sizeOf));
  return [
    ...sample(
      sorted.filter(({ size }, i) => size <= reach || i < (reach > 0 ? TARGETS / 2 : sorted.length / 8 + TARGETS)),
      TARGETS,
    ),
  ];
}

/** A candidate that would take long has no values. */
function runnable(round: NumberedRound, symbol: Variable): (inputs: readonly Value[]) => Value | undefined {
  const { variables, body } = unlambda(meaningIn(round, symbol));
  return isCheap(body) ? compile(body, variables) : () => undefined;
}

function namesOf([{ candidate }]: readonly NumberedRound[], symbol: Variable): string[] {
  return unlambda(candidate.get(symbol) as Term).variables.map(({ name }) => name);
}

function curves(symbol: Variable, rounds: readonly NumberedRound[], targets: readonly Target[]): Chart[] {
  const { parameters, result } = signatureOf(symbol.sort);
  const wanted = targets.map(({ inputs, wanted }) => pointOf([inputs[0], wanted])).filter(isPlaced);
  const misses = rounds.map((round) =>
    faultsIn(round, symbol)
      .slice(0, 3)
      .map(({ application: { args }, got, wanted }) => ({
        got: pointOf([args[0], got]),
        wanted: wanted && pointOf([args[0], wanted]),
      })),
  );
  const marked = [...wanted, ...misses.flat().map(({ got }) => got)].filter(isPlaced);
  if (marked.length === 0) return [];
  const inputs = inputsAlong(
    marked.map(([x]) => x),
    parameters[0],
  );
  const graphs = rounds.map((round) => {
    const candidate = runnable(round, symbol);
    return inputs.map((input): Point => [numberOf(input), numberOf(candidate([input]))]).filter(isPlaced);
  });
  // Where the specification fixes no values, the last candidate shows what matters.
  const fit = wanted.length > 1 ? marked : [...marked, ...graphs[graphs.length - 1]];
  return rounds.map((round, i) => ({
    ...panelHead(round, symbol),
    xLabel: namesOf(rounds, symbol)[0],
    levels: result === Bool ? TRUTH_LEVELS : undefined,
    mayCompress: true,
    fit,
    series: drawable([
      { kind: "line", label: "candidate", colour: "blue", points: graphs[i] },
      {
        kind: "scatter",
        label: "wanted",
        marker: rounds.length > 3 && wanted.length > 12 ? "speck" : "dot",
        colour: "orange",
        points: wanted,
      },
      { kind: "arrows", colour: "red", points: misses[i].flatMap(({ got, wanted }) => (wanted ? [got, wanted] : [])) },
      {
        kind: "scatter",
        label: "counterexample",
        marker: "ring",
        colour: "red",
        points: misses[i].map(({ got }) => got),
      },
    ]),
  }));
}

/** In order: the given inputs, and others that are spread evenly along the axis that shows them. */
function inputsAlong(given: readonly number[], sort: Variable["sort"]): Value[] {
  const [least = 0, most = 0] = extent(given);
  const [warp, unwarp] = isSkewed(given) ? [Math.asinh, Math.sinh] : [Number, Number];
  const [low, high] = least < most ? [warp(least), warp(most)] : [warp(least) - 2, warp(most) + 2];
  const spread = range(CURVE_SAMPLES + 1).map((i) => unwarp(low + ((high - low) * i) / CURVE_SAMPLES));
  const values = [...given, ...spread].sort((a, b) => a - b).map((x) => valueNear(x, sort, (high - low) / 1e4));
  return [...new Set(values)].filter((value) => value !== undefined);
}

/** Two inputs take both axes, so each point says only whether the candidate is right there. */
function planes(symbol: Variable, rounds: readonly NumberedRound[], targets: readonly Target[]): Chart[] {
  const [xLabel, yLabel] = namesOf(rounds, symbol);
  const misses = rounds.map((round) =>
    faultsIn(round, symbol)
      .slice(0, 3)
      .map(({ application }) => pointOf(application.args)),
  );
  const fit = [...targets.map(({ inputs }) => pointOf(inputs)), ...misses.flat()].filter(isPlaced);
  if (targets.length < 2 || fit.length === 0) return [];
  return rounds.map((round, i) => {
    const verdicts = targets.map(judge(round, symbol));
    const where = (verdict: boolean): Point[] =>
      targets.filter((_, k) => verdicts[k] === verdict).map(({ inputs }) => pointOf(inputs));
    const series: ChartSeries[] = [
      { kind: "scatter", label: "as wanted", marker: "speck", colour: "green", points: where(true) },
      { kind: "scatter", label: "wrong", marker: "cross", colour: "red", points: where(false) },
      { kind: "scatter", label: "counterexample", marker: "halo", colour: "orange", points: misses[i] },
    ];
    return { ...panelHead(round, symbol), xLabel, yLabel, mayCompress: true, fit, series: drawable(series) };
  });
}

function judge(round: NumberedRound, symbol: Variable): (target: Target) => boolean | undefined {
  const candidate = runnable(round, symbol);
  return ({ inputs, wanted }) => {
    const got = candidate(inputs);
    return got === undefined ? undefined : equalValues(got, wanted);
  };
}

/** For inputs that fit no axis: a column for each, the counterexamples first. */
function agreement(
  symbol: Variable,
  rounds: readonly NumberedRound[],
  examples: readonly Example[],
  reference: readonly Target[],
): Figure[] {
  const { parameters, result } = signatureOf(symbol.sort);
  const answers = reference.slice(0, COLUMNS).map(({ inputs, wanted }) => ({
    inputs: inputs.map((input, i) => valueTerm(input, parameters[i])),
    wanted: valueTerm(wanted, result),
  }));
  const keyOf = (inputs: readonly Term[]): string => inputs.map(({ id }) => id).join();
  const faults = rounds.map((round) =>
    faultsIn(round, symbol).map(({ application, wanted }) => ({ inputs: application.args, wanted })),
  );
  const known = [...faults.flatMap((some) => some.slice(0, 2)), ...examples, ...answers].flatMap(
    ({ inputs, wanted }) => (wanted && inputs.every(isValue) ? [[keyOf(inputs), { inputs, wanted }] as const] : []),
  );
  const columns = [...new Map(known).values()].slice(0, COLUMNS);
  if (columns.length < 2) return [];
  const rows = rounds.map((round, i) => ({
    label: `${round.number}.  ${bodyText(round, symbol)}`,
    verdicts: columns.map(({ inputs, wanted }) => targetOf(inputs, wanted)).map(judge(round, symbol)),
    counterexample: columns.findIndex(({ inputs }) => faults[i].some((fault) => keyOf(fault.inputs) === keyOf(inputs))),
  }));
  const labels = columns.map(({ inputs }) => inputs.map((input) => printInfix(input)).join(", "));
  return [agreementFigure(storyTitle(symbol, rounds), labels, rows)];
}
