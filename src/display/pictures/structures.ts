// Trees, arrays and sequences, drawn as what they are.
import { sum } from "d3-array";
import { printInfix, showValue } from "../../terms/printing/readable.js";
import { Bool, type Sort } from "../../terms/sort.js";
import { FALSE, isApply, type Apply, type Term } from "../../terms/term.js";
import { arrayEntries } from "../../terms/values/equality.js";
import { fitted, flowed, heading, PAGE_WIDTH, stacked, text, textWidth } from "../plot/drawing.js";
import type { Box, Colour, Drawing, Figure, Mark, Point } from "../plot/drawing.js";
import { isIntegral, numberOf } from "./numbers.js";

/** The most values in one figure, cells in a row of them, and nodes and levels of a tree. */
const VALUES = 6;
const CELLS = 48;
const NODES = 63;
const LEVELS = 9;
/** An array over the integers is drawn with no gaps if its entries lie within so many indices. */
const DENSE = 24;
/** In pixels: the height of a box, that of a level of a tree, and the widest label. */
const BOX = 24;
const LEVEL = 42;
const LABEL = 150;

interface Cell {
  readonly index: string;
  readonly content: string;
  /** It is no entry of its own: a default, or all that is left out. */
  readonly isFaint?: boolean;
}

interface Node {
  readonly label: string;
  readonly children: readonly Node[];
  /** It holds no data. */
  readonly isFaint?: boolean;
}

interface Picture {
  readonly drawing: Drawing;
  readonly kind: string;
}

export function structureFigures(values: readonly (readonly [name: string, value: Term])[]): Figure[] {
  const pictures: (Picture & { name: string })[] = [];
  for (const [name, value] of values) {
    const picture = pictures.length < VALUES && pictureOf(value);
    if (picture) pictures.push({ ...picture, name });
  }
  if (pictures.length === 0) return [];
  const drawings = pictures.map(({ name, drawing }) => (name ? stacked(heading(name), drawing) : drawing));
  const description = pictures.map(({ name, kind }) => `Picture: ${name ? `${name.slice(0, 60)} as ` : ""}${kind}`);
  return [{ ...flowed(drawings, [36, 10]), description }];
}

/** None for a value that one line of text shows as well. */
function pictureOf(value: Term): Picture | undefined {
  if (value.kind !== "apply") return undefined;
  if (value.sort.kind === "Array") {
    const cells = arrayCells(value, value.sort.index, value.sort.element);
    return cells.length > 1 ? { kind: "an array", drawing: drawCells(cells) } : undefined;
  }
  const elements = elementsOf(value);
  if (elements && elements.every((element) => childrenOf(element).length === 0)) {
    const cells = elements.slice(0, CELLS + 1).map((element, i) => ({ index: `${i}`, content: labelOf(element) }));
    return cells.length > 1 ? { kind: "a sequence", drawing: drawCells(cells) } : undefined;
  }
  return childrenOf(value).length > 0 ? { kind: "a tree", drawing: drawTree(treeOf(value)) } : undefined;
}

function labelOf(value: Term): string {
  return fitted(value.kind === "literal" ? printInfix(value) : showValue(value), LABEL, 12);
}

function isConstructed(term: Term): term is Apply {
  return term.kind === "apply" && term.operator.member?.role === "constructor";
}

/** Those of a sequence, or of a datatype that is used as a list: links of one constructor, each with one element. */
function elementsOf(value: Term): Term[] | undefined {
  const elements: Term[] = [];
  if (value.sort.kind === "Seq") {
    for (const stack = [value]; stack.length > 0 && elements.length <= CELLS;) {
      const part = stack.pop() as Term;
      if (isApply(part, "seq.++")) stack.push(...part.args.slice(0, CELLS + 1).toReversed());
      else if (isApply(part, "seq.unit")) elements.push(part.args[0]);
      else if (!isApply(part, "seq.empty")) return undefined;
    }
    return elements;
  }
  if (!isConstructed(value)) return undefined;
  let link: Term = value;
  while (isConstructed(link) && link.args.length > 0 && elements.length <= CELLS) {
    const [head, tail]: readonly Term[] = link.args;
    if (link.operator !== value.operator || link.args.length !== 2) return undefined;
    if (tail.sort !== value.sort || head.sort === value.sort) return undefined;
    elements.push(head);
    link = tail;
  }
  return elements;
}

/** The parts that are structures themselves. A record of plain values has none. */
function childrenOf(value: Term): readonly Term[] {
  if (value.sort.kind === "Seq") return elementsOf(value) ?? [];
  if (!isConstructed(value)) return [];
  const isStructure = (arg: Term): boolean =>
    arg.sort === value.sort || arg.sort.kind === "Seq" || (isConstructed(arg) && arg.args.length > 0);
  return value.args.filter(isStructure);
}

/** Level by level, so that what is left out of a large tree is its lowest part. */
function treeOf(root: Term): Node {
  const top: Node[] = [];
  const queue = [{ value: root, siblings: top, level: 1 }];
  for (const { value, siblings, level } of queue) {
    const parts = childrenOf(value);
    const children: Node[] = [];
    siblings.push({
      label: nodeLabel(value, parts),
      children,
      isFaint: isConstructed(value) && value.args.length === 0,
    });
    if (parts.length > 0 && (level === LEVELS || queue.length + parts.length > NODES)) {
      children.push({ label: "…", children: [], isFaint: true });
    } else queue.push(...parts.map((part) => ({ value: part, siblings: children, level: level + 1 })));
  }
  return top[0];
}

function nodeLabel(value: Term, parts: readonly Term[]): string {
  if (!isConstructed(value)) return value.sort.kind === "Seq" ? (parts.length > 0 ? "[…]" : "[]") : labelOf(value);
  const fields = value.args.filter((arg) => !parts.includes(arg)).map(labelOf);
  return fitted(`${value.operator.name} ${fields.join(", ")}`.trim(), LABEL, 12);
}

/** Each subtree has a strip of its own, and a parent stands midway between its first and its last child. */
function drawTree(root: Node): Drawing {
  const edges: Point[][] = [];
  const marks: Mark[] = [];
  const boxes: Box[] = [];
  let height = 0;
  const own = ({ label, isFaint }: Node): number => (isFaint ? textWidth(label) : textWidth(label, 12) + 14);
  const breadth = (node: Node): number => Math.max(own(node) + 8, sum(node.children, breadth));
  const put = (node: Node, left: number, top: number): number => {
    let next = left + (breadth(node) - sum(node.children, breadth)) / 2;
    const xs = node.children.map((child) => put(child, (next += breadth(child)) - breadth(child), top + LEVEL));
    const half = own(node) / 2;
    const middle = xs.length > 0 ? (xs[0] + xs[xs.length - 1]) / 2 : left;
    const x = Math.max(left + half + 4, Math.min(middle, left + breadth(node) - half - 4));
    for (const end of xs)
      edges.push([
        [x, top + BOX],
        [end, top + LEVEL],
      ]);
    if (!node.isFaint) boxes.push([x - half, top, 2 * half, BOX]);
    marks.push(...text(node.label, [x, top + (node.isFaint ? 12 : 16)], node.isFaint ? { anchor: "middle" } : CONTENT));
    height = Math.max(height, top + BOX + 2);
    return x;
  };
  put(root, 0, 1);
  const lines: Mark = { kind: "lines", lines: edges, colour: "grey", pen: 1.2 };
  return { width: breadth(root), height, marks: [lines, ...framed(boxes, "blue"), ...marks] };
}

const CONTENT = { anchor: "middle", size: 12, colour: "blue" } as const;

function arrayCells(array: Term, index: Sort, element: Sort): Cell[] {
  const { base, entries } = arrayEntries(array);
  if (!isApply(base, "const")) return [];
  const [fallback] = base.args;
  const stored = [...entries]
    .reverse()
    .sort(([a], [b]) => numberOf(a) - numberOf(b) || 0)
    .slice(0, CELLS + 1);
  const cells = stored.map(([at, value]): Cell => ({ index: labelOf(at), content: labelOf(value) }));
  const rest = (at: string): Cell => ({ index: at, content: labelOf(fallback), isFaint: true });
  const positions = stored.map(([at]) => numberOf(at));
  const [first, last] = [positions[0], positions[positions.length - 1]];
  const isSet = element === Bool && fallback === FALSE;
  const isDense = isIntegral(index) && !isSet && positions.every(Number.isSafeInteger) && last - first < DENSE;
  if (!isDense) return [...cells, rest("else")];
  const row = Array.from({ length: last - first + 1 }, (_, i): Cell => {
    const at = `${first + i}`;
    return { ...(cells[positions.indexOf(first + i)] ?? rest(at)), index: at };
  });
  return [...row, rest("else")];
}

function drawCells(all: readonly Cell[]): Drawing {
  const cells = all.length > CELLS ? [...all.slice(0, CELLS), { index: "", content: "…", isFaint: true }] : all;
  const drawings = cells.map(({ index, content, isFaint }): Drawing => {
    const width = Math.ceil(Math.max(30, textWidth(content, 12) + 14, textWidth(index, 10) + 8));
    const marks = [
      ...framed([[1, 1, width - 3, BOX]], isFaint ? "grey" : "blue"),
      ...text(content, [width / 2 - 0.5, 17], isFaint ? { anchor: "middle", size: 12 } : CONTENT),
      ...text(index, [width / 2, BOX + 14], { anchor: "middle", size: 10 }),
    ];
    return { width, height: BOX + 20, marks };
  });
  return flowed(drawings, [0, 4], PAGE_WIDTH);
}

function framed(boxes: readonly Box[], colour: Colour): Mark[] {
  const outline = ([x, y, w, h]: Box): Point[] =>
    [0, 1, 3, 2, 0].map((corner) => [x + (corner & 1) * w, y + (corner >> 1) * h]);
  return [
    { kind: "boxes", boxes, colour, opacity: 0.1 },
    { kind: "lines", lines: boxes.map(outline), colour, pen: 1, opacity: 0.7 },
  ];
}
