// A drawing as a PDF of one page, which LaTeX includes as it is; SVG would need Inkscape. It is all ASCII, so its offsets
// are those of the string, and its text is in the fonts that every reader has.
import { COLOURS, helveticaWidth, MARKERS, spelt, TEXT_SIZE } from "./drawing.js";
import type { Colour, Drawing, Mark, Point, Text } from "./drawing.js";

const POINTS_PER_PIXEL = 0.75;
/** Paper is white, so the ink can be darker than on a screen. */
const INK = "#3a3f47";
/** The control points of a quarter circle lie at this share of its radius. */
const KAPPA = 0.5523;

const FONTS = {
  R: "/Helvetica/Encoding/WinAnsiEncoding",
  B: "/Helvetica-Bold/Encoding/WinAnsiEncoding",
  S: "/Symbol",
};

function codes(characters: string, bytes: string): Map<string, number> {
  return new Map([...characters].map((character, i) => [character, bytes.charCodeAt(i)]));
}

const WIN_ANSI = codes("…–—‘’“”•€ᵤₛ", "\x85\x96\x97\x91\x92\x93\x94\x95\x80us");
const SYMBOL = new Map([
  ...codes("≤≥≠∧∨⇒⊕∀∃∞→↦∈−≈", "\xa3\xb3\xb9\xd9\xda\xde\xc5\x22\x24\xa5\xae\xae\xce-\xbb"),
  ...codes("αβγδεζηθικλμνξοπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", "abgdezhqiklmnxoprstufcywGDQLXPSFYW"),
]);

export function toPdf({ width, height, marks }: Drawing): string {
  const [right, top] = [width, height].map((length) => length * POINTS_PER_PIXEL);
  const content = [`${POINTS_PER_PIXEL} 0 0 ${-POINTS_PER_PIXEL} 0 ${top} cm 1 J 1 j`, ...marks.map(write)].join("\n");
  const fonts = Object.entries(FONTS).map(([name, font]) => `/${name}<</Type/Font/Subtype/Type1/BaseFont${font}>>`);
  const opacities = [...new Set(content.match(/(?<=^q \/A)\d+/gm))].map(
    (a) => `/A${a}<</CA ${+a / 100}/ca ${+a / 100}>>`,
  );
  const resources = `<</Font<<${fonts.join("")}>>/ExtGState<<${opacities.join("")}>>>>`;
  return assembled([
    "<</Type/Catalog/Pages 2 0 R>>",
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${right} ${top}]/Resources${resources}/Contents 4 0 R>>`,
    `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
  ]);
}

/** The first object is the catalogue. */
function assembled(objects: readonly string[]): string {
  let file = "%PDF-1.4\n";
  const entries = objects.map((object, i) => {
    const offset = String(file.length).padStart(10, "0");
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
    return `${offset} 00000 n \n`;
  });
  const size = objects.length + 1;
  const trailer = `trailer\n<</Size ${size}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
  return `${file}xref\n0 ${size}\n0000000000 65535 f \n${entries.join("")}${trailer}`;
}

function write(mark: Mark): string {
  switch (mark.kind) {
    case "text":
      return textPdf(mark);
    case "moved":
      return [`q 1 0 0 1 ${spelt(...mark.by)} cm`, ...mark.marks.map(write), "Q"].join("\n");
    case "clipped":
      return [`q ${spelt(...mark.to)} re W n`, ...mark.marks.map(write), "Q"].join("\n");
    case "boxes":
      return painted(
        mark,
        mark.boxes.map((box) => `${spelt(...box)} re`),
      );
    case "lines":
      return painted(mark, mark.lines.map(polyline), mark.pen);
    case "markers": {
      const { pen, shape } = MARKERS[mark.marker];
      const outline = ([x, y]: Point): string =>
        typeof shape === "number"
          ? circle([x, y], shape)
          : shape.map((line) => polyline(line.map(([dx, dy]) => [x + dx, y + dy]))).join(" ");
      return painted(mark, mark.points.map(outline), pen);
    }
  }
}

/** Filled, if there is no pen. */
function painted({ colour, opacity = 1 }: { colour: Colour; opacity?: number }, path: string[], pen?: number): string {
  if (path.length === 0) return "";
  const paint = pen ? `RG ${pen} w ${path.join(" ")} S` : `rg ${path.join(" ")} f`;
  return `q /A${Math.round(100 * opacity)} gs ${rgb(colour)} ${paint} Q`;
}

function rgb(colour: Colour): string {
  const hex = colour === "ink" ? INK : COLOURS[colour];
  return [1, 3, 5].map((at) => (parseInt(hex.slice(at, at + 2), 16) / 255).toFixed(2)).join(" ");
}

function polyline(points: readonly Point[]): string {
  return points.map((point, i) => `${spelt(...point)} ${i === 0 ? "m" : "l"}`).join(" ");
}

function circle([x, y]: Point, r: number): string {
  if (r === 0) return `${spelt(x, y)} m ${spelt(x + 0.1, y)} l`;
  const quarter = (u: number, v: number): string =>
    `${spelt(x + u - KAPPA * v, y + v + KAPPA * u, x - v + KAPPA * u, y + u + KAPPA * v, x - v, y + u)} c`;
  return [`${spelt(x + r, y)} m`, quarter(r, 0), quarter(0, r), quarter(-r, 0), quarter(0, -r)].join(" ");
}

/** Strings are written in hexadecimal, so no text can end one. */
function textPdf({ text, at: [x, y], anchor, size = TEXT_SIZE, bold, turned, colour = "ink" }: Text): string {
  const runs: { font: string; hex: string }[] = [];
  for (const character of text) {
    const font = SYMBOL.has(character) ? "S" : bold ? "B" : "R";
    const latin = /[ -~\xa0-\xff]/.test(character) ? character : "?";
    const code = SYMBOL.get(character) ?? WIN_ANSI.get(character) ?? latin.charCodeAt(0);
    if (runs.at(-1)?.font !== font) runs.push({ font, hex: "" });
    runs[runs.length - 1].hex += code.toString(16);
  }
  const back = helveticaWidth(text, size) * (anchor === "end" ? 1 : anchor === "middle" ? 0.5 : 0);
  const matrix = turned ? `0 -1 -1 0 ${spelt(x, y + back)}` : `1 0 0 -1 ${spelt(x - back, y)}`;
  return `BT ${rgb(colour)} rg ${matrix} Tm ${runs.map(({ font, hex }) => `/${font} ${size} Tf<${hex}>Tj`).join("")} ET`;
}
