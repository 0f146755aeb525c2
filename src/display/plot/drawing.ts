// A picture as plain marks, from which svg.ts and pdf.ts make its two forms. Units are pixels, from the top left.

export type Point = readonly [x: number, y: number];
export type Box = readonly [x: number, y: number, width: number, height: number];

/** Mid tones, which show on white and on black, since an image cannot learn the theme of its page. */
export const COLOURS = {
  blue: "#3d84e6",
  orange: "#e8892b",
  green: "#2fa356",
  red: "#e0525c",
  purple: "#9a6ae0",
  teal: "#1fa8a8",
  grey: "#8a8f98",
  ink: "#7d838c",
} as const;

export type Colour = keyof typeof COLOURS;
export type Marker = "dot" | "cross" | "ring" | "diamond" | "speck" | "halo";

/** A marker is a circle of some radius, or lines around its centre. With radius 0, the round pen makes a dot. */
export const MARKERS: Record<Marker, { readonly pen: number; readonly shape: number | readonly (readonly Point[])[] }> =
  {
    dot: { pen: 6.5, shape: 0 },
    speck: { pen: 4.2, shape: 0 },
    ring: { pen: 1.4, shape: 4 },
    halo: { pen: 2.2, shape: 8 },
    // prettier-ignore
    cross: { pen: 1.7, shape: [[[-3, -3], [3, 3]], [[3, -3], [-3, 3]]] },
    // prettier-ignore
    diamond: { pen: 1.4, shape: [[[0, -4], [4, 0], [0, 4], [-4, 0], [0, -4]]] },
  };

interface Paint {
  readonly colour: Colour;
  readonly opacity?: number;
}

export interface Text {
  readonly kind: "text";
  readonly text: string;
  /** On the baseline. */
  readonly at: Point;
  readonly anchor?: "middle" | "end";
  readonly size?: number;
  readonly bold?: boolean;
  /** It reads upwards. */
  readonly turned?: boolean;
  readonly colour?: Colour;
}

export type Mark =
  | Text
  | (Paint & { readonly kind: "lines"; readonly lines: readonly (readonly Point[])[]; readonly pen: number })
  | (Paint & { readonly kind: "boxes"; readonly boxes: readonly Box[] })
  | (Paint & { readonly kind: "markers"; readonly marker: Marker; readonly points: readonly Point[] })
  | { readonly kind: "moved"; readonly by: Point; readonly marks: readonly Mark[] }
  | { readonly kind: "clipped"; readonly to: Box; readonly marks: readonly Mark[] };

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly marks: readonly Mark[];
}

export interface Figure extends Drawing {
  /** The picture in words, for where it cannot be shown. */
  readonly description: readonly string[];
}

/** The width of an output in a window of 1,250 pixels. */
export const PAGE_WIDTH = 790;
export const TEXT_SIZE = 11;

/** A browser that lacks Helvetica falls back on a face that is up to this much wider, and bold is wider again. */
const FALLBACK = 1.15;
export const BOLD = 1.14;

/** The room that a text needs in any face. */
export function textWidth(text: string, size = TEXT_SIZE): number {
  return FALLBACK * helveticaWidth(text, size);
}

/** An estimate, which is exact for digits. */
export function helveticaWidth(text: string, size = TEXT_SIZE): number {
  let ems = 0;
  for (const character of text) {
    if (" .,:;!|'()[]/-fijltrI".includes(character)) ems += 0.29;
    else if ("mwMW…⇒".includes(character) || character >= "\u2e80") ems += 0.9;
    else ems += character >= "A" && character <= "Z" ? 0.68 : 0.556;
  }
  return ems * size;
}

/** On one line, and cut to the width. */
export function fitted(text: string, width: number, size = TEXT_SIZE): string {
  const characters = [...text.slice(0, width).replace(/\s+/g, " ")];
  if (text.length <= width && textWidth(characters.join(""), size) <= width) return characters.join("");
  let room = width - textWidth("…", size);
  return `${characters.filter((character) => (room -= textWidth(character, size)) >= 0).join("")}…`;
}

export function text(content: string, at: Point, style: Omit<Text, "kind" | "text" | "at"> = {}): Mark[] {
  return content ? [{ kind: "text", text: content, at, ...style }] : [];
}

export function heading(title: string, width = PAGE_WIDTH): Drawing {
  const line = fitted(title, width, 12.5 * BOLD);
  return { width: textWidth(line, 12.5 * BOLD), height: 22, marks: text(line, [0, 14], { size: 12.5, bold: true }) };
}

/** From left to right, in as many rows as it takes. */
export function flowed(drawings: readonly Drawing[], gap: Point = [0, 0], limit = PAGE_WIDTH): Drawing {
  let [x, y, width, height] = [0, 0, 0, 0];
  const marks = drawings.map((drawing): Mark => {
    if (x > 0 && x + drawing.width > limit) [x, y] = [0, height + gap[1]];
    const by = [x, y] as const;
    [width, height] = [Math.max(width, x + drawing.width), Math.max(height, y + drawing.height)];
    x += drawing.width + gap[0];
    return { kind: "moved", by, marks: drawing.marks };
  });
  return { width: Math.ceil(width), height: Math.ceil(height), marks };
}

export function stacked(...drawings: Drawing[]): Drawing {
  return flowed(drawings, [0, 0], -1);
}

/** Numbers as both formats write them. */
export function spelt(...numbers: readonly number[]): string {
  return numbers.map((x) => Math.round(10 * x) / 10).join(" ");
}
