// A drawing as SVG with no background.
import { element, escape } from "../document/markup.js";
import { COLOURS, MARKERS, spelt, TEXT_SIZE, type Drawing, type Mark, type Point, type Text } from "./drawing.js";

export function toSvg({ width, height, marks }: Drawing): string {
  let clips = 0;
  const write = (mark: Mark): string => {
    if (mark.kind === "text") return textSvg(mark);
    if (mark.kind === "moved")
      return element("g", { transform: `translate(${spelt(...mark.by)})` }, ...mark.marks.map(write));
    if (mark.kind !== "clipped") return pathSvg(mark);
    // A page may inline several images, so the name says what it stands for.
    const id = `clip${clips++}-${mark.to.map(Math.round).join("-")}`;
    const [x, y, width, height] = mark.to;
    const clip = element("clipPath", { id }, element("rect", { x, y, width, height }));
    return clip + element("g", { "clip-path": `url(#${id})` }, ...mark.marks.map(write));
  };
  const frame = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const font = { "font-family": "Helvetica,Arial,sans-serif", "font-size": TEXT_SIZE, fill: COLOURS.ink };
  const pen = { "stroke-linecap": "round", "stroke-linejoin": "round" };
  return element("svg", { ...frame, ...font, ...pen }, ...marks.map(write));
}

function textSvg({ text, at, anchor, size, bold, turned, colour }: Text): string {
  const place = turned ? { transform: `translate(${spelt(...at)}) rotate(-90)` } : { x: spelt(at[0]), y: spelt(at[1]) };
  const font = { "font-size": size, "font-weight": bold ? 600 : undefined, fill: colour && COLOURS[colour] };
  return element("text", { ...place, "text-anchor": anchor, ...font }, escape(text));
}

function pathSvg(mark: Mark & { kind: "lines" | "boxes" | "markers" }): string {
  const { opacity } = mark;
  const stroked = (parts: readonly string[], pen: number): string =>
    element("path", { d: parts.join(""), fill: "none", stroke: COLOURS[mark.colour], "stroke-width": pen, opacity });
  switch (mark.kind) {
    case "boxes": {
      const d = mark.boxes.map(([x, y, w, h]) => `M${spelt(x, y)}h${spelt(w)}v${spelt(h)}h${spelt(-w)}z`).join("");
      return element("path", { d, fill: COLOURS[mark.colour], opacity });
    }
    case "lines":
      return stroked(
        mark.lines.map((line) => `M${line.map((point) => spelt(...point)).join(" ")}`),
        mark.pen,
      );
    case "markers": {
      const { pen, shape } = MARKERS[mark.marker];
      const outline = typeof shape === "number" ? circle(shape) : relative(shape);
      return stroked(
        mark.points.map((point) => `M${spelt(...point)}${outline}`),
        pen,
      );
    }
  }
}

function circle(r: number): string {
  return r === 0 ? "h0" : `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
}

function relative(lines: readonly (readonly Point[])[]): string {
  let last: Point = [0, 0];
  const stepTo = (point: Point): string => {
    const step = spelt(point[0] - last[0], point[1] - last[1]);
    last = point;
    return step;
  };
  return lines.map((line) => `m${line.map(stepTo).join(" ")}`).join("");
}
