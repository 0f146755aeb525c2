// Charts as drawings: axes, legends, and several charts on one sheet.
import { extent } from "d3-array";
import { levelAxis, numericAxis, spanAxis, type Axis } from "./axis.js";
import type { Chart, ChartSeries, Region } from "./chart.js";
import { describeChart } from "./description.js";
import { BOLD, fitted, flowed, heading, PAGE_WIDTH, stacked, text, textWidth } from "./drawing.js";
import type { Box, Colour, Drawing, Figure, Mark, Marker, Point } from "./drawing.js";

const PALETTE: readonly Colour[] = ["blue", "orange", "green", "red", "purple", "teal", "grey"];
const SHAPES: readonly Marker[] = ["dot", "cross", "ring", "diamond"];
const SHADE = 0.27;
/** In pixels. */
const GAP = 14;
const LINE = 15;
const ARROWHEAD = 6;
const SPACE: Drawing = { width: 0, height: 6, marks: [] };

interface Size {
  readonly width: number;
  /** Of the frame alone. */
  readonly height: number;
  readonly ticks: number;
}

const SIZES = {
  plain: { width: (PAGE_WIDTH - GAP) / 2, height: 190, ticks: 5 },
  wide: { width: 560, height: 290, ticks: 6 },
  map: { width: 440, height: 290, ticks: 6 },
  beside: { width: PAGE_WIDTH - GAP - 440, height: 190, ticks: 4 },
  third: { width: Math.floor((PAGE_WIDTH - 2 * GAP) / 3), height: 140, ticks: 4 },
  quarter: { width: (PAGE_WIDTH - 3 * GAP) / 4, height: 112, ticks: 3 },
} satisfies Record<string, Size>;

/** The rectangle that holds the data, and the axes along it. */
interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly x: Axis;
  readonly y: Axis;
}

type Dressed = ChartSeries & Required<Pick<ChartSeries, "colour" | "marker">>;

/** Side by side. A first chart that shows a window of the plane gets more room. */
export function chartsFigure(charts: readonly Chart[]): Figure {
  const drawings = charts.map((chart, i) => {
    const size =
      charts[0].window && i < 2 ? [charts.length > 1 ? SIZES.map : SIZES.wide, SIZES.beside][i] : SIZES.plain;
    const title = chart.title ? [heading(chart.title, size.width)] : [];
    return stacked(...title, legend([chart], size.width), drawChart(chart, size));
  });
  return { ...flowed(drawings, [GAP, GAP]), description: charts.flatMap(describeChart) };
}

/** Small charts under one title and one legend. */
export function panelsFigure(title: string, charts: readonly Chart[]): Figure {
  const size = charts.length <= 2 ? SIZES.plain : [3, 5, 6].includes(charts.length) ? SIZES.third : SIZES.quarter;
  const panels = charts.map((chart) => drawChart(chart, size, chart.title));
  const lines = charts.map(({ title, captions = [] }) => `  ${[title, ...captions].filter(Boolean).join("; ")}`);
  const drawing = stacked(heading(title), legend(charts, PAGE_WIDTH), SPACE, flowed(panels, [GAP, 8]));
  return { ...drawing, description: [`Plot: ${title}`, ...lines] };
}

function dressed({ series }: Chart): Dressed[] {
  return series.map((one, i) => ({ colour: PALETTE[i % PALETTE.length], marker: SHAPES[i % SHAPES.length], ...one }));
}

function drawChart(chart: Chart, size: Size, title?: string): Drawing {
  const lines = [...(title ? [title] : []), ...(chart.captions ?? [])];
  const frame = frameOf(chart, size, LINE * lines.length + 6);
  const { left, right, top, bottom } = frame;
  const inside = [
    ...(chart.regions ?? []).map((region) =>
      shade(
        region,
        region.boxes.map((box) => placeBox(box, frame)),
      ),
    ),
    ...dressed(chart).flatMap((one) =>
      drawSeries(
        one,
        one.points.map((point) => place(point, frame)),
      ),
    ),
  ];
  const marks: Mark[] = [
    ...lines.flatMap((line, i) =>
      text(fitted(line, size.width / (line === title ? BOLD : 1)), [0, 11 + LINE * i], { bold: line === title }),
    ),
    ...drawAxes(chart, frame),
    { kind: "clipped", to: [left, top, right - left, bottom - top], marks: inside },
  ];
  return { width: size.width, height: bottom + (chart.xLabel || frame.x.logarithmic ? 34 : 20), marks };
}

function frameOf({ series, fit, window, levels, mayCompress, yLabel }: Chart, size: Size, top: number): Frame {
  const points = fit ?? series.flatMap(({ points }) => points);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const axisOf = (axis: number, values: readonly number[]): Axis =>
    window ? spanAxis(window[axis], size.ticks) : numericAxis(values, size.ticks, mayCompress);
  const y = levels ? levelAxis(levels) : axisOf(1, ys);
  const widest = Math.max(6, ...y.ticks.map((tick) => textWidth(tick.label)));
  const left = Math.round(widest + (yLabel || y.logarithmic ? 22 : 8));
  const bottom = top + (levels ? 34 * levels.length : size.height);
  const right = size.width - 10;
  const padding = series.some(isClosed) ? paddingFor((right - left) / (bottom - top), xs, ys) : [];
  return { left, right, top, bottom, x: axisOf(0, [...xs, ...padding]), y };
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

function placeBox([x, y, width, height]: Box, frame: Frame): Box {
  const [[left, bottom], [right, top]] = [place([x, y], frame), place([x + width, y + height], frame)];
  return [left, top, right - left, bottom - top];
}

function drawAxes({ xLabel, yLabel }: Chart, frame: Frame): Mark[] {
  const { left, right, top, bottom } = frame;
  let taken = -Infinity;
  const columns = frame.x.ticks
    .map(({ value, label }) => ({ label, x: place([value, 0], frame)[0], half: textWidth(label) / 2 + 2 }))
    .filter(({ x, half }) => x - half > taken && x + half < right + 14 && (taken = x + half));
  const rows = frame.y.ticks.map(({ value, label }) => ({ label, y: place([0, value], frame)[1] }));
  const across = (y: number): Point[] => [left, right].map((x) => [x, y]);
  const down = (x: number): Point[] => [top, bottom].map((y) => [x, y]);
  const grid = [...columns.map(({ x }) => down(x)), ...rows.map(({ y }) => across(y))];
  const title = (name = "", axis: Axis, room: number): string =>
    fitted(axis.logarithmic ? `${name} (log scale)`.trim() : name, room);
  return [
    { kind: "lines", lines: grid, pen: 1, colour: "grey", opacity: 0.18 },
    { kind: "lines", lines: [down(left), across(bottom)], pen: 1, colour: "ink", opacity: 0.6 },
    ...columns.flatMap(({ label, x }) => text(label, [x, bottom + 14], { anchor: "middle" })),
    ...rows.flatMap(({ label, y }) => text(label, [left - 5, y + 4], { anchor: "end" })),
    ...text(title(xLabel, frame.x, right - left), [(left + right) / 2, bottom + 28], { anchor: "middle" }),
    ...text(title(yLabel, frame.y, bottom - top), [10, (top + bottom) / 2], { anchor: "middle", turned: true }),
  ];
}

function shade({ colour }: Region, boxes: readonly Box[]): Mark {
  return { kind: "boxes", boxes, colour, opacity: SHADE };
}

/** Points that fall on one spot are drawn once, which bounds the size of the image. */
function drawSeries({ kind, colour, marker, tags = [] }: Dressed, points: readonly Point[]): Mark[] {
  if (kind === "arrows") {
    const lines = points.flatMap((to, i) => (i % 2 === 1 ? arrow(points[i - 1], to) : []));
    return [{ kind: "lines", lines, colour, pen: 1.4 }];
  }
  if (kind !== "scatter" && points.length > 1) {
    const pen = kind === "line" ? { pen: 1.8 } : { pen: 1.1, opacity: 0.7 };
    return [{ kind: "lines", lines: [corners(points)], colour, ...pen }];
  }
  const spots = [...new Map(points.map((point) => [point.join(), point])).values()];
  return [
    { kind: "markers", marker, points: spots, colour, opacity: points.length > 200 ? 0.75 : 0.9 },
    ...tags.flatMap((tag, i) => text(tag, [points[i][0] + 5, points[i][1] - 5], { size: 10 })),
  ];
}

/** Leaves out the points that lie within a quarter of a pixel of the line to the next. */
function corners(points: readonly Point[]): Point[] {
  const kept = [points[0]];
  for (let i = 1; i < points.length - 1; i++) {
    const [[ax, ay], [bx, by], [cx, cy]] = [kept[kept.length - 1], points[i], points[i + 1]];
    const isOnward = (bx - ax) * (cx - bx) + (by - ay) * (cy - by) >= 0;
    const offset = Math.abs((bx - ax) * (cy - ay) - (by - ay) * (cx - ax));
    if (!isOnward || offset > 0.25 * Math.hypot(cx - bx, cy - by)) kept.push(points[i]);
  }
  return [...kept, points[points.length - 1]];
}

/** One that is too short for a head has none. */
function arrow(from: Point, to: Point): Point[][] {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const barb = (turn: number): Point => {
    const angle = Math.atan2(dy, dx) + turn;
    return [to[0] - ARROWHEAD * Math.cos(angle), to[1] - ARROWHEAD * Math.sin(angle)];
  };
  return [[from, to], ...(Math.hypot(dx, dy) > 1.5 * ARROWHEAD ? [[barb(0.45), to, barb(-0.45)]] : [])];
}

/** Each label once. */
export function legend(charts: readonly Chart[], width: number): Drawing {
  const samples = new Map<string, Mark[]>();
  for (const region of charts.flatMap(({ regions = [] }) => regions)) {
    if (region.label && region.boxes.length > 0) samples.set(region.label, [shade(region, [[1, 2, 14, 11]])]);
  }
  for (const one of charts.flatMap(dressed)) {
    const points = (one.kind === "scatter" ? [9] : [1, 16]).map((x): Point => [x, 8]);
    const marker = one.marker === "halo" ? "ring" : one.marker;
    if (one.label) samples.set(one.label, drawSeries({ ...one, marker, tags: [] }, points));
  }
  const entries = [...samples].map(([label, sample]) => {
    const line = fitted(label, width - 22);
    return { width: 22 + textWidth(line), height: 17, marks: [...sample, ...text(line, [21, 12])] };
  });
  return flowed(entries, [12, 0], width);
}
