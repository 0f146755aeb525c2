import { counted } from "../document/words.js";
import { numberLabel } from "./axis.js";
import type { Chart, ChartSeries } from "./chart.js";

const LISTED_POINTS = 8;

/** The chart in words: a line for its title and one for each series. */
export function describeChart({ title, xLabel = "x", yLabel = "y", series, levels, regions = [] }: Chart): string[] {
  const level = (y: number): string => levels?.[y] ?? numberLabel(y);
  const describe = ({ kind, label, points }: ChartSeries): string => {
    if (kind === "arrows") return `  ${label}: ${counted(points.length / 2, "arrow")}`;
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
    const last = points.length - 1;
    const detail =
      points.length <= LISTED_POINTS
        ? points.map(([x, y]) => `(${numberLabel(x)}, ${level(y)})`).join(" ")
        : `${xLabel} from ${numberLabel(xs[0])} to ${numberLabel(xs[last])}, ` +
          `${yLabel} from ${level(ys[0])} to ${level(ys[last])}`;
    return `  ${label ? `${label}: ` : ""}${counted(points.length, "point")}${detail && `, ${detail}`}`;
  };
  const shaded = regions.flatMap(({ label, boxes }) => (label && boxes.length > 0 ? [`  shaded: ${label}`] : []));
  const drawn = series.filter(({ kind }) => kind !== "path");
  return [`Plot: ${title ?? `${yLabel} against ${xLabel}`}`, ...shaded, ...drawn.map(describe)];
}
