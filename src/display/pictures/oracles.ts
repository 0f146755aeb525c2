// What an oracle has said, with no regard to the query that asked.
import { extent, quantile } from "d3-array";
import type { Assumption } from "../../oracles/oracle.js";
import type { OracleRecord, Run } from "../../session/outputs.js";
import type { Lookup } from "../../terms/evaluation/evaluate.js";
import { Bool, signatureOf } from "../../terms/sort.js";
import type { Value, Variable } from "../../terms/term.js";
import { valueKey } from "../../terms/values/values.js";
import { numberLabel } from "../plot/axis.js";
import type { Chart, ChartSeries } from "../plot/chart.js";
import type { Point } from "../plot/drawing.js";
import { drawable, isNumeric, numberOf, sample, TRUTH_LEVELS } from "./numbers.js";

/** With this many new points, a plot is about them. */
const CLUSTER = 8;
/** Of each series. */
const MOST_POINTS = 400;

function chartOf(chart: Chart): Chart[] {
  const series = drawable(chart.series).map((one) => ({ ...one, points: sample(one.points, MOST_POINTS) }));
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

/** What the oracles are on record as saying. */
export function lookupIn({ oracles }: Run): Lookup {
  const keyOf = (symbol: Variable, inputs: readonly Value[]): string => `${symbol.id} ${inputs.map(valueKey).join()}`;
  const answers = new Map(
    oracles.flatMap(({ symbol, points }) =>
      points.map(({ inputs, output }) => [keyOf(symbol, inputs), output] as const),
    ),
  );
  return (symbol, inputs) => answers.get(keyOf(symbol, inputs));
}
