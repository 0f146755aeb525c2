import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runFigures } from "../../src/display/pictures/choice.js";
import { regionOf } from "../../src/display/pictures/region.js";
import { searchCharts } from "../../src/display/pictures/search.js";
import type { Window } from "../../src/display/plot/chart.js";
import type { Box, Mark, Point } from "../../src/display/plot/drawing.js";
import { chartsFigure } from "../../src/display/plot/layout.js";
import { toPdf } from "../../src/display/plot/pdf.js";
import { toSvg } from "../../src/display/plot/svg.js";
import { displaysOf, render, type RichOutput } from "../../src/display/render.js";
import type { SatOutput, SynthesisOutput } from "../../src/session/outputs.js";
import { app, eq, int } from "../../src/terms/build.js";
import { Int, Real } from "../../src/terms/sort.js";
import { variable } from "../../src/terms/term.js";
import { responses, sharedSession } from "../support/session.js";
import { hostile } from "./fixtures.js";

const { run } = sharedSession();

async function outputOf<T extends RichOutput = RichOutput>(...cells: string[]): Promise<T> {
  let result = await run(cells[0]);
  for (const cell of cells.slice(1)) result = await run(cell);
  expect(result.status, responses(result)).toBe("ok");
  return result.outputs.findLast(({ kind }) => kind !== "notice") as T;
}

const picturesOf = (output: RichOutput) => displaysOf(output).filter((bundle) => "image/svg+xml" in bundle);
const wordsOf = (output: RichOutput) =>
  picturesOf(output)
    .map((bundle) => bundle["text/plain"])
    .join("\n");
const labelsOf = (output: RichOutput) =>
  picturesOf(output).flatMap((bundle) =>
    [...bundle["image/svg+xml"].matchAll(/>([^<]+)<\/text>/g)].map(([, text]) => text),
  );
const covers = (boxes: readonly Box[], [x, y]: Point) =>
  boxes.some(([left, low, width, height]) => left <= x && x < left + width && low <= y && y < low + height);
const leavesOf = (marks: readonly Mark[]): Mark[] =>
  marks.flatMap((mark) => ("marks" in mark ? leavesOf(mark.marks) : mark));

const TEXTBOOK = "(set-option :strategy textbook)";
const DOUBLE = [
  "%%js\nexport const reference = (x) => 2n * x + 1n;",
  `${TEXTBOOK} (declare-oracle-fun reference (Int) Int) (declare-var x Int)
   (synth-fun f ((n Int)) Int ((E Int)) ((E Int (n 1 (+ E E)))))
   (assume (<= 0 x 9)) (constraint (= (f x) (reference x))) (check-synth)`,
];
const LOOP = `(define-fun init ((x Int) (y Int)) Bool (and (= x 0) (= y 0)))
  (define-fun step ((x Int) (y Int) (u Int) (v Int)) Bool (and (< x 5) (= u (+ x 1)) (= v (+ y 2))))
  (define-fun safe ((x Int) (y Int)) Bool (=> (>= x 5) (= y 10)))
  (inv-constraint inv init step safe) (check-synth)`;

describe("candidates", () => {
  it("are drawn round by round, each with the place that refuted it", async () => {
    const output = await outputOf<SynthesisOutput>(...DOUBLE);
    expect(wordsOf(output)).toMatch(/round by round\n {2}1\. refuted at \d; n\n[^]*proved; .*n.*n/);
    const [figure] = runFigures(output.run, output);
    const marks = leavesOf(figure.marks);
    const [curve] = marks.filter((it) => it.kind === "lines" && it.colour === "blue").slice(-1);
    const [wanted] = marks.filter((it) => it.kind === "markers" && it.colour === "orange").slice(-1);
    if (curve.kind !== "lines" || wanted.kind !== "markers") throw new Error("a panel lacks its marks");
    const [[x0, y0], [x1, y1]] = [curve.lines[0][0], curve.lines[0].at(-1)!];
    expect(wanted.points).toHaveLength(10);
    for (const [x, y] of wanted.points) expect(Math.abs(y0 + ((x - x0) * (y1 - y0)) / (x1 - x0) - y)).toBeLessThan(1);
  });

  it("over strings are scored against each known input", async () => {
    const output = await outputOf(`${TEXTBOOK} 
      (synth-fun f ((t String)) String ((S String)) ((S String (t "a" "aa" (str.++ S S)))))
      (constraint (= (f "") "")) (constraint (= (f "b") "bb")) (constraint (= (f "a") "aa")) (check-synth)`);
    expect(wordsOf(output)).toMatch(/1\. +t: right at 1 of 3\n[^]*t \+\+ t: right at 3 of 3$/);
  });

  it("of two inputs end in a map of the solution's cases", async () => {
    const output = await outputOf(`(synth-fun f ((a Int) (b Int)) Int) (declare-var x Int) (declare-var y Int)
      (constraint (and (>= (f x y) x) (>= (f x y) y) (or (= (f x y) x) (= (f x y) y)))) (check-synth)`);
    expect(wordsOf(output)).toMatch(/The cases of f\n +shaded: [ab]\n +shaded: [ab]/);
  });
});

describe("an invariant", () => {
  it("is a region, with a run of the loop from its initial state", async () => {
    const words = wordsOf(await outputOf(`(synth-inv inv ((x Int) (y Int))) ${LOOP}`));
    expect(words).toContain("shaded: must be out\n  shaded: must be in\n  shaded: inv holds");
    expect(words).toContain("implication: 5 arrows\n  positive: 1 point, (0, 0)");
  });

  it("has the negative examples that its rounds learnt, and they are bad states", async () => {
    const grammar = "((B Bool) (I Int)) ((B Bool ((<= I I) (= I I) (and B B))) (I Int (x y 5 (+ I I))))";
    const words = wordsOf(await outputOf(`${TEXTBOOK} (synth-fun inv ((x Int) (y Int)) Bool ${grammar}) ${LOOP}`));
    const states = [.../negative: .*/.exec(words)![0].matchAll(/\((-?\d+), (-?\d+)\)/g)];
    expect(words).toContain("round by round");
    expect(states.length).toBeGreaterThan(0);
    expect(states.filter(([, x, y]) => +x < 5 || +y === 10)).toEqual([]);
  });
});

describe("a search", () => {
  const COUNTED =
    "%%js\nlet calls = 0;\nexport const far = (a, b) => (calls++, a + b > 1000n);\nexport const count = () => calls;";
  const query = (limit: number) => `(declare-oracle-fun far (Int Int) Bool) (declare-const x Int) (declare-const y Int)
    (assert (and (< 0 x y ${limit}) (far (- 3 (* 2 x)) y))) (check-sat)`;

  it("shows where the formula allows its unknowns, and each call at their values", async () => {
    const output = await outputOf<SatOutput>(COUNTED, TEXTBOOK + query(6));
    const [{ regions = [], series }] = searchCharts(output.run);
    const guesses = output.run.steps.flatMap(({ step }) =>
      step.kind === "guess"
        ? [["x", "y"].map((name) => Number((step.model.get(variable(name, Int)) as { value: bigint }).value))]
        : [],
    );
    expect(series.find(({ kind }) => kind === "path")?.points).toEqual(guesses);
    expect(guesses).toHaveLength(10);
    for (let x = 0; x <= 6; x++)
      for (let y = 0; y <= 6; y++) expect(covers(regions[0].boxes, [x, y])).toBe(0 < x && x < y && y < 6);
    expect(wordsOf(output)).toContain("the formula allows");
    expect(responses(await run("(declare-oracle-fun count () Int) (eval count)"))).toBe("10");
  });

  it("of thousands of calls makes a small picture", async () => {
    const output = await outputOf<SatOutput>(COUNTED, query(120));
    expect(output.run.calls).toBeGreaterThan(5000);
    expect(wordsOf(output)).toContain("Where far was called");
    expect(JSON.stringify(picturesOf(output)).length).toBeLessThan(120_000);
  });
});

describe("a region", () => {
  const square = (low: number, high: number, integral: boolean): Window => [
    { low, high, integral },
    { low, high, integral },
  ];

  it("of the reals has the right area", () => {
    const [x, y] = [variable("x", Real), variable("y", Real)];
    const boxes = regionOf(
      app("<=", app("+", app("*", x, x), app("*", y, y)), app("to_real", int(1))),
      [x, y],
      square(-2, 2, false),
    );
    expect(boxes.reduce((area, [, , width, height]) => area + width * height, 0)).toBeCloseTo(Math.PI, 1);
  });

  it("keeps an equation that would slip between the samples", () => {
    const [x, y] = [variable("x", Int), variable("y", Int)];
    const boxes = regionOf(eq(y, app("+", x, x, int(7))), [x, y], square(-0.5, 9999.5, true));
    expect([covers(boxes, [2000, 4007]), covers(boxes, [2000, 5000])]).toEqual([true, false]);
  });
});

describe("a value", () => {
  const TREE = "(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))";

  it.each([
    [`${TREE} (node (node leaf 1 leaf) 5 leaf)`, "a tree", "leaf leaf node 1 leaf node 5"],
    ["(seq.++ (seq.unit 7) (seq.unit 9))", "a sequence", "7 0 9 1"],
    ["(insert 7 (insert 9 (as nil (List Int))))", "a sequence", "7 0 9 1"],
    ["(store (store ((as const (Array Int Int)) 8) 3 5) 1 6)", "an array", "6 1 8 2 5 3 8 else"],
  ])("%s is drawn as %s", async (term, kind, labels) => {
    const output = await outputOf(term);
    expect([wordsOf(output), labelsOf(output).join(" ")]).toEqual([`Picture: ${kind}`, labels]);
  });

  it("that is a vast tree is cut short", async () => {
    const grow = "(define-fun-rec grow ((n Int)) Tree (ite (= n 0) leaf (let ((t (grow (- n 1)))) (node t n t))))";
    const labels = labelsOf(await outputOf(`${TREE} ${grow} (grow 12)`));
    expect(labels).toContain("…");
    expect(labels.length).toBeLessThan(130);
  });

  it("that is a number or a record gets no picture, and stays one display", async () => {
    const output = await outputOf(
      "(declare-datatype P ((p (a Int) (b Int)))) (declare-const v P) (assert (= (a v) 2)) (check-sat)",
    );
    expect(displaysOf(output)).toEqual([render(output)]);
  });

  it("keeps users' text as text", async () => {
    const [name, content] = [`|${hostile}|`, `"${hostile.replaceAll('"', '""')})Tj"`];
    const [picture] = picturesOf(
      await outputOf(
        `(declare-const ${name} (Seq String)) (assert (= ${name} (seq.++ (seq.unit ${content}) (seq.unit "")))) (check-sat)`,
      ),
    );
    expect(new Set(picture["image/svg+xml"].match(/<\w+/g))).toEqual(new Set(["<svg", "<g", "<text", "<path"]));
    expect(picture["image/svg+xml"]).toContain("&lt;script&gt;");
    expect(atob(picture["application/pdf"])).not.toContain("script");
  });
});

it("gives a picture a display of its own, between the answer and its rounds", async () => {
  const forms = displaysOf(await outputOf(...DOUBLE)).map((bundle) => [
    bundle["text/plain"].slice(0, 6),
    Object.keys(bundle).length,
  ]);
  expect(forms).toEqual([
    ["solved", 2],
    ["Plot: ", 4],
    ["Rounds", 2],
  ]);
});

it("draws any finite points, and indexes the PDF rightly", () => {
  const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, noDefaultInfinity: true }));
  const series = fc.record({ kind: fc.constantFrom("line", "scatter"), points: fc.array(fc.tuple(number, number)) });
  const charts = fc.record({
    title: fc.string({ unit: "binary" }),
    series: fc.array(series),
    mayCompress: fc.boolean(),
  });
  const isSound = fc.property(charts, (chart) => {
    const figure = chartsFigure([chart]);
    const [svg, pdf] = [toSvg(figure), toPdf(figure)];
    expect(svg + pdf).not.toMatch(/NaN|Infinity|undefined/);
    for (const [, x, y] of svg.matchAll(/M(-?[\d.]+) (-?[\d.]+)/g))
      expect(+x >= 0 && +x <= figure.width && +y >= 0).toBe(true);
    const objects = [...pdf.matchAll(/^(\d{10}) 00000 n/gm)].map(([, at]) => pdf.slice(+at, +at + 7));
    expect(objects).toEqual(["1 0 obj", "2 0 obj", "3 0 obj", "4 0 obj"]);
    expect(pdf).toMatch(/^\p{ASCII}*$/u);
  });
  fc.assert(isSound, { seed: 6, numRuns: 200 });
});
