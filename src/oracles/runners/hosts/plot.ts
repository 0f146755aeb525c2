import type { Plot, Series } from "../../output.js";

type Fields = Readonly<Record<string, unknown>>;

export const PLOT_USAGE = "display.plot takes { title, xLabel, yLabel, series: [{ kind, label, points: [[x, y]] }] }.";

/** What users' code passed to `display.plot`, if it is a plot. A lone series, or its points alone, will do. */
export function plotOf(given: unknown): Plot | undefined {
  const fields = fieldsOf(given);
  const series = (Array.isArray(fields.series) ? fields.series : [fields]).map(seriesOf);
  if (!series.every((one) => one !== undefined)) return undefined;
  return { title: textOf(fields.title), xLabel: textOf(fields.xLabel), yLabel: textOf(fields.yLabel), series };
}

/** A point that is a lone number is plotted against its position. Points that are not finite are left out. */
function seriesOf(given: unknown): Series | undefined {
  const { kind, label, points } = fieldsOf(given);
  if (!Array.isArray(points)) return undefined;
  const pairs = points.map((point, i): [number, number] => (Array.isArray(point) ? [point[0], point[1]] : [i, point]));
  const finite = pairs.filter((pair) => pair.every(Number.isFinite));
  return { kind: kind === "scatter" ? "scatter" : "line", label: textOf(label), points: finite };
}

function fieldsOf(given: unknown): Fields {
  return Array.isArray(given) ? { points: given } : (Object(given) as Fields);
}

function textOf(given: unknown): string | undefined {
  return typeof given === "string" || typeof given === "number" ? `${given}` : undefined;
}
