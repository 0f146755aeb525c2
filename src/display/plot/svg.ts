// Draws charts with no background and in mid tones, since an image cannot learn the theme of its page.
import { extent } from "d3-array";
import { element, escape, type Attributes } from "../document/markup.js";
import { levelAxis, numericAxis, type Axis } from "./axis.js";
import { COLOURS, MARKERS, type Chart, type ChartSeries, type Marker } from "./chart.js";

const WIDTH = 420;
const INK = "#80858d";
/** An estimate for laying out labels, in pixels. */
const CHARACTER = 6.2;
const LINE = 17;

type Point = readonly [x: number, y: number];

/** The rectangle that holds the data, and the axes along it. */
interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly x: Axis;
  readonly y: Axis;
}

/** Each marker as a relative path from its centre, and the width of its stroke. A round cap makes the dot. */
const SHAPES: Record<Marker, readonly [path: string, stroke: number]> = {
  dot: ["h0", 6.5],
  cross: ["m-3-3l6 6m0-6l-6 6", 1.6],
  ring: ["m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", 1.4],
  diamond: ["m0-4l4 4l-4 4l-4-4z", 1.4],
};

export function drawChart(chart: Chart): string {
  const palette = Object.keys(COLOURS) as (keyof typeof COLOURS)[];
  const series = chart.series.map((one, i) => ({
    colour: palette[i % palette.length],
    marker: MARKERS[i % MARKERS.length],
    ...one,
  }));
  const legend = drawLegend(series, chart.title ? 32 : 10);
  const frame = frameOf(chart, legend.bottom);
  const height = frame.bottom + (chart.xLabel || frame.x.logarithmic ? 38 : 22);
  const font = { "font-family": "system-ui,sans-serif", "font-size": 11, fill: INK };
  return element(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}`, ...font },
    label(chart.title ?? "", { x: 0, y: 14, "font-size": 12.5, "font-weight": 600 }),
    legend.svg,
    drawAxes(chart, frame),
    ...series.map((one) =>
      drawSeries(
        one,
        one.points.map((point) => place(point, frame)),
      ),
    ),
  );
}

function frameOf({ series, levels, mayCompress, yLabel }: Chart, top: number): Frame {
  const [xs, ys] = [0, 1].map((axis) => series.flatMap(({ points }) => points.map((point) => point[axis])));
  const y = levels ? levelAxis(levels) : numericAxis(ys, 5, mayCompress);
  const widest = Math.max(1, ...y.ticks.map((tick) => tick.label.length));
  const left = Math.round(widest * CHARACTER + (yLabel || y.logarithmic ? 28 : 10));
  const bottom = top + (levels ? 34 * levels.length : 190);
  const right = WIDTH - 12;
  const padding = series.some(isClosed) ? paddingFor((right - left) / (bottom - top), xs, ys) : [];
  return { left, right, top, bottom, x: numericAxis([...xs, ...padding], 6, mayCompress), y };
}

function isClosed({ kind, points }: ChartSeries): boolean {
  const [first, last] = [points[0], points[points.length - 1]];
  return kind === "line" && points.length > 3 && Math.hypot(first[0] - last[0], first[1] - last[1]) < 1e-9;
}

/** Two values of x that give both axes one scale, so that a circle is round; none if the data is far from square. */
function paddingFor(aspect: number, xs: readonly number[], ys: readonly number[]): number[] {
  const [[x0 = 0, x1 = 0], [y0 = 0, y1 = 0]] = [extent(xs), extent(ys)];
  const slack = aspect * (y1 - y0) - (x1 - x0);
  return slack > 0 && slack < 2 * (x1 - x0) ? [x0 - slack / 2, x1 + slack / 2] : [];
}

function place([x, y]: Point, frame: Frame): Point {
  const across = frame.left + frame.x.position(x) * (frame.right - frame.left);
  const down = frame.bottom - frame.y.position(y) * (frame.bottom - frame.top);
  return [Math.round(2 * across) / 2, Math.round(2 * down) / 2];
}

function label(text: string, attributes: Attributes): string {
  return text && element("text", attributes, escape(text.length > 64 ? `${text.slice(0, 63)}…` : text));
}

function drawAxes({ xLabel, yLabel }: Chart, frame: Frame): string {
  const { left, right, top, bottom } = frame;
  const columns = frame.x.ticks.map((tick) => ({ ...tick, x: place([tick.value, 0], frame)[0] }));
  const rows = frame.y.ticks.map((tick) => ({ ...tick, y: place([0, tick.value], frame)[1] }));
  const grid = [...columns.map(({ x }) => `M${x} ${top}V${bottom}`), ...rows.map(({ y }) => `M${left} ${y}H${right}`)];
  const title = (text = "", axis: Axis): string => (axis.logarithmic ? `${text} (log scale)`.trim() : text);
  const centred = { "text-anchor": "middle" };
  return [
    element("path", { d: grid.join(""), stroke: INK, opacity: 0.2 }),
    element("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: INK, fill: "none", opacity: 0.6 }),
    ...columns.map((tick) => label(tick.label, { x: tick.x, y: bottom + 15, ...centred })),
    ...rows.map((tick) => label(tick.label, { x: left - 6, y: tick.y + 4, "text-anchor": "end" })),
    label(title(xLabel, frame.x), { x: (left + right) / 2, y: bottom + 32, ...centred }),
    label(title(yLabel, frame.y), { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, ...centred }),
  ].join("");
}

type Dressed = ChartSeries & Required<Pick<ChartSeries, "colour" | "marker">>;

/** Points that fall on one spot are drawn once, which bounds the size of the image. */
function drawSeries({ kind, colour, marker }: Dressed, points: readonly Point[]): string {
  const pen = { fill: "none", stroke: COLOURS[colour], "stroke-linecap": "round", "stroke-linejoin": "round" };
  const spots = points.map(([x, y]) => `${x} ${y}`);
  if (kind === "line" && spots.length > 1) {
    const corners = spots.filter((spot, i) => spot !== spots[i - 1]);
    return element("path", { d: `M${spots[0]}L${corners.join(" ")}`, ...pen, "stroke-width": 1.8 });
  }
  const [shape, stroke] = SHAPES[marker];
  const d = [...new Set(spots)].map((spot) => `M${spot}${shape}`).join("");
  return element("path", { d, ...pen, "stroke-width": stroke, opacity: points.length > 200 ? 0.75 : 0.9 });
}

function drawLegend(series: readonly Dressed[], top: number): { svg: string; bottom: number } {
  let [svg, x, y] = ["", 0, top];
  for (const one of series) {
    if (!one.label) continue;
    const width = 34 + CHARACTER * one.label.length;
    if (x > 0 && x + width > WIDTH) [x, y] = [0, y + LINE];
    const sample = (one.kind === "line" ? [1, 15] : [8]).map((offset): Point => [x + offset, y - 4]);
    svg += drawSeries(one, sample) + label(one.label, { x: x + 20, y });
    x += width;
  }
  return { svg, bottom: svg ? y + 10 : top - 6 };
}
