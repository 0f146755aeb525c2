import { describe, expect, it } from "vitest";
import { bundleOf, render } from "../../src/display/render.js";
import { liveRun } from "../../src/display/views/run.js";
import { bitVec, Float32, Real } from "../../src/terms/sort.js";
import { literal, variable } from "../../src/terms/term.js";
import { Rational } from "../../src/terms/values/rational.js";
import { gallery, hostile, runOf, satRun, synthesisRun, synthesized, tested } from "./fixtures.js";

const textOf = (output: Parameters<typeof render>[0]) => render(output)["text/plain"].replaceAll("\u00a0", " ");
const tagsOf = (markup: string) => new Set([...markup.matchAll(/<(\w+)/g)].map(([, tag]) => tag));
const imagesOf = (html: string) => [...html.matchAll(/base64,([^"]*)/g)].map(([, data]) => atob(data));
const unsat = (rounds: number) =>
  ({ kind: "check-sat", answer: { kind: "unsat", lemmas: [] }, run: satRun(rounds) }) as const;

describe("an answer", () => {
  it("leads with its verdict, and counts what was reused and what was new", () => {
    const lines = textOf(unsat(2)).split("\n");
    expect([lines[0], lines[2]]).toEqual(["unsat", "2 rounds · 3 assumptions reused · 2 new oracle calls · 1.5 s"]);
  });

  it("gives values as people read them, and no rounds if there is no oracle", () => {
    const values = [literal(42n, bitVec(8)), literal(Math.fround(0.1), Float32), literal(Rational.of(-1n, 4n), Real)];
    const model = new Map(values.map((value, i) => [variable(`v${i}`, value.sort), value]));
    const text = textOf({ kind: "check-sat", answer: { kind: "sat", model }, run: runOf("check-sat", []) });
    expect(text).toMatch(/^sat\n.*\nv0 = #x2a \(42\) .*\nv1 = 0\.1 .*\nv2 = -0\.25 +Real$/);
  });

  it("says when a solution is not proved, and gives it in both notations", () => {
    const lines = textOf(synthesized(tested)).split("\n");
    expect(lines[0]).toBe("tested on 1000 inputs, not proved");
    expect(lines.slice(2, 4)).toEqual(["(define-fun f ((n Int)) Int (+ n 2))", "f(n) = n + 2"]);
  });
});

describe("the table of rounds", () => {
  it("has the candidate, wanted beside got, the oracle's response and the new constraint", () =>
    expect(textOf(synthesized(tested))).toMatch(
      /Candidate f\(n\) [^]*2 +n \+ 2 +x = 10 +f\(10\) = -7 +12 +ref\(10\) = -7 +f\(10\) = -7\n/,
    ));

  it("marks just what changed in the candidate", () => {
    const marked = [...render(synthesized(tested))["text/html"].matchAll(/<b style="background-color[^>]*>(.*?)</g)];
    expect(marked.map(([, text]) => text)).toEqual(["2", "3"]);
  });

  it("ends in a row that says why the answer is unsat", () =>
    expect(textOf(unsat(2))).toMatch(/x = 1 .*refuted\n +none is left +unsat\n/));

  it("puts the columns that would not fit under each row", () => {
    const html = render({ ...synthesized(tested), run: synthesisRun(2, "long".repeat(12), "reference") })["text/html"];
    expect(html.match(/Constraint added<\/\w+/g)).toEqual(["Constraint added</b", "Constraint added</b"]);
    expect(render(synthesized(tested))["text/html"]).toContain("Constraint added</th");
  });

  it("shows both ends of 5,000 rounds in little room", () => {
    const { "text/plain": text, "text/html": html } = render(unsat(5000));
    expect(text).toMatch(/\n +1 +x = 0 [^]*⋮ 4,984 more rounds[^]*\n +5,000 +x = 4999 /);
    expect(html.length).toBeLessThan(200_000);
  });

  it("is short while the run goes on, under what each engine is doing", () => {
    const run = { ...synthesisRun(5000), activity: [{ engine: "enumeration", text: "size 9" }] };
    const text = bundleOf(liveRun(run))["text/plain"];
    expect(text).toMatch(/^searching…\n5,000 rounds.*\nenumeration: size 9\n/);
    expect(text.match(/x = /g)).toHaveLength(16);
  });
});

it.each([
  [satRun(2), /Round 2 of Algorithm 1\n.*\n +SMT solver [^]*Oracle consistency checker [^]*isOdd\(1\) = false/],
  [
    synthesisRun(2),
    /Round 2 of Algorithm 2\n.*\n +Synthesis phase [^]*Oracle phase I [^]*Oracle phase II [^]*f\(10\) = -7/,
  ],
])("names the phases of a step as the paper does", (run, phases) =>
  expect(textOf({ kind: "paused", run: { ...run, resumedAfter: 1 } })).toMatch(phases),
);

describe.each(gallery(hostile).map((output, i) => [output.kind, output, gallery("a (1) b")[i]] as const))(
  "a %s output",
  (_, output, tame) => {
    const [html, tameHtml] = [output, tame].map((it) => render(it)["text/html"]);

    it("keeps users' text as text, in HTML and in plots", () => {
      expect(tagsOf(html)).toEqual(tagsOf(tameHtml));
      expect(imagesOf(html).map(tagsOf)).toEqual(imagesOf(tameHtml).map(tagsOf));
      expect(html.replace(/"[^"]*"/g, "")).not.toMatch(/<[^>]*onerror/);
    });

    it("has every word of its HTML in its plain text", () => {
      const words = tameHtml.replace(/<[^>]*>/g, " ").match(/[\p{L}\d]+/gu) ?? [];
      const text = textOf(tame);
      expect(words.filter((word) => word !== "quot" && !text.includes(word))).toEqual([]);
    });
  },
);

it("keeps control characters from a terminal", () =>
  expect(textOf({ kind: "notice", level: "info", message: "a\x1b[2Jb" })).toBe("a\ufffd[2Jb"));
