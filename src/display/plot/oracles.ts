// The charts that a run is shown with. Each function yields none where the values are no numbers.
import { extent, quantile, range } from "d3-array";
import type { Assumption } from "../../oracles/oracle.js";
import type { Example, OracleRecord } from "../../session/outputs.js";
import { evaluate } from "../../terms/evaluation/evaluate.js";
import { Bool, signatureOf, type Sort } from "../../terms/sort.js";
import { isTerm, termValue, unlambda, valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";
import { numberLabel } from "./axis.js";
import type { Chart, ChartSeries } from "./chart.js";

type Point = readonly [x: number, y: number];

const TRUTH_LEVELS = ["false", "true"];
const CURVE_SAMPLES = 256;
/** With this many new points, a plot is about them. */
const CLUSTER = 8;

function isNumeric({ kind }: Sort): boolean {
  return kind === "Int" || kind === "Real" || kind === "BitVec" || kind === "FloatingPoint";
}

/** NaN for what has no place on an axis. */
function numberOf(value: Value | undefined): number {
  if (value instanceof Rational) return value.toNumber();
  return value === undefined || typeof value === "string" || isTerm(value) ? NaN : Number(value);
}

/** Drops the points that cannot be drawn, then the series that are empty, then the chart if it is. */
function chartOf(chart: Chart): Chart[] {
  const series = chart.series
    .map((one) => ({ ...one, points: one.points.filter((point) => point.every(Number.isFinite)) }))
    .filter(({ points }) => points.length > 0);
  return series.length === 0 ? [] : [{ mayCompress: true, ...chart, series }];
}

/** The points that an oracle was asked about, if it has one or two numeric inputs. */
export function oracleCharts(record: OracleRecord): Chart[] {
  const { parameters, result } = signatureOf(record.symbol.sort);
  if (![1, 2].includes(parameters.length) || !parameters.every(isNumeric)) return [];
  const title = `What ${record.symbol.name} has said`;
  if (parameters.length === 2) {
    return chartOf({
      title,
      xLabel: "first input",
      yLabel: "second input",
      series: seriesByOutput(record.symbol, record.points),
    });
  }
  const pointsThat = (reused: boolean): Point[] =>
    record.points.filter((p) => p.reused === reused).map((p) => [numberOf(p.inputs[0]), numberOf(p.output)]);
  const recent = pointsThat(false);
  const old = recent.length >= CLUSTER ? near(recent, pointsThat(true)) : pointsThat(true);
  const isMixed = old.length > 0 && recent.length > 0;
  const series: ChartSeries[] = [
    { kind: "scatter", points: old, ...(isMixed ? { label: "known before", marker: "ring", colour: "grey" } : {}) },
    { kind: "scatter", points: recent, label: isMixed ? "new" : undefined, marker: "dot", colour: "blue" },
  ];
  return chartOf({
    title,
    xLabel: "input",
    series,
    ...(result === Bool ? { levels: TRUTH_LEVELS } : { yLabel: "output" }),
  });
}

/** The `others` within the width of the cluster on either side of it. Those further out would squash it to a dot. */
function near(cluster: readonly Point[], others: readonly Point[]): Point[] {
  const [low = 0, high = 0] = extent(cluster, ([x]) => x);
  return others.filter(([x]) => 2 * low - high <= x && x <= 2 * high - low);
}

/** Two inputs take both axes, so the output picks the marker: true or false, or the lower or upper half. */
function seriesByOutput(symbol: Variable, points: readonly Assumption[]): ChartSeries[] {
  const where = (test: (output: number) => boolean): Point[] =>
    points.filter((p) => test(numberOf(p.output))).map(({ inputs }) => [numberOf(inputs[0]), numberOf(inputs[1])]);
  if (signatureOf(symbol.sort).result === Bool) {
    return [
      { kind: "scatter", label: "false", marker: "cross", colour: "red", points: where((y) => y === 0) },
      { kind: "scatter", label: "true", marker: "dot", colour: "green", points: where((y) => y === 1) },
    ];
  }
  const middle = quantile(points, 0.5, ({ output }) => numberOf(output));
  if (middle === undefined) return [{ kind: "scatter", points: where(() => true) }];
  return [
    { kind: "scatter", label: `output ≤ ${numberLabel(middle)}`, marker: "ring", points: where((y) => y <= middle) },
    { kind: "scatter", label: `output > ${numberLabel(middle)}`, marker: "dot", points: where((y) => y > middle) },
  ];
}

/** A function against its examples: over its one input, in the plane if it is a predicate of two, or else example by example. */
export function exampleCharts(symbol: Variable, definition: Term, examples: readonly Example[]): Chart[] {
  const { parameters, result } = signatureOf(symbol.sort);
  if (!isNumeric(result) && result !== Bool) return [];
  if (result === Bool && parameters.length === 2 && parameters.every(isNumeric)) {
    const [xLabel, yLabel] = unlambda(definition).variables.map((v) => v.name);
    const points = examples.map(({ inputs, wanted }) => ({ inputs: inputs.map(termValue), output: termValue(wanted) }));
    return chartOf({ title: `The examples of ${symbol.name}`, xLabel, yLabel, series: seriesByOutput(symbol, points) });
  }
  const isCurve = parameters.length === 1 && isNumeric(parameters[0]);
  const pointsOf = (side: "wanted" | "got"): Point[] =>
    examples.map((example, i) => [
      isCurve ? numberOf(termValue(example.inputs[0])) : i + 1,
      numberOf(example[side] && termValue(example[side])),
    ]);
  const wanted = pointsOf("wanted");
  const curve = isCurve && result !== Bool ? curveOf(definition, wanted, pointsOf("got")) : undefined;
  return chartOf({
    title: `${symbol.name} against its examples`,
    xLabel: isCurve ? unlambda(definition).variables[0]?.name : "example",
    levels: result === Bool ? TRUTH_LEVELS : undefined,
    series: [
      { kind: curve ? "line" : "scatter", label: symbol.name, points: curve ?? pointsOf("got") },
      { kind: "scatter", label: "wanted", marker: "ring", colour: "orange", points: wanted },
    ],
  });
}

/** The function's values at the examples and evenly between them. */
function curveOf(definition: Term, wanted: readonly Point[], got: readonly Point[]): Point[] {
  const { variables, body } = unlambda(definition);
  const [low, high] = extent(wanted, ([x]) => x);
  const [input] = variables;
  const between = low !== undefined && Number.isFinite(high - low) && input && input.sort.kind !== "FloatingPoint";
  const samples = (between ? range(1, CURVE_SAMPLES) : []).map((i): Point => {
    const x = (low ?? 0) + (((high ?? 0) - (low ?? 0)) * i) / CURVE_SAMPLES;
    const value = input.sort.kind === "Real" ? Rational.fromNumber(x) : BigInt(Math.floor(x));
    return [numberOf(value), numberOf(evaluate(body, new Map([[input, valueTerm(value, input.sort)]])))];
  });
  return [...new Map([...got, ...samples])].sort(([a], [b]) => a - b);
}
