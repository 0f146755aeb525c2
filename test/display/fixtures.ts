// Outputs made by hand, so that the display can be tried on runs of any length and on any text.
import type { Output, Run, Step } from "../../src/session/outputs.js";
import type { SynthesisAnswer } from "../../src/synthesis/problem.js";
import { app, eq, int } from "../../src/terms/build.js";
import { Bool, functionSort, Int, Str } from "../../src/terms/sort.js";
import { call, FALSE, fresh, lambda, literal, variable } from "../../src/terms/term.js";

const [x, n] = [variable("x", Int), fresh("n", Int)];
const f = variable("f", functionSort([Int], Int));

export const hostile = `<script>alert(1)</script><img src=x onerror="alert(1)">$a$ &amp;`;

export function runOf(query: Run["query"], steps: readonly Step[], rest: Partial<Run> = {}): Run {
  return {
    query,
    strategy: "auto",
    steps: steps.map((step, i) => ({ number: i + 1, step })),
    activity: [],
    oracles: [],
    reused: 3,
    calls: steps.length,
    milliseconds: { total: 1500, oracles: 300, synthesis: 900, verification: 200 },
    ...rest,
  };
}

/** The solver guesses 0, 1, 2 and so on for a symbol, and the oracle refuses each. */
export function satRun(rounds: number, symbol = x, oracle = "isOdd"): Run {
  const inputs = Array.from({ length: rounds }, (_, i) => BigInt(i));
  const steps = inputs.map((input): Step => {
    const calls = [{ oracle, inputs: [int(input)], outputs: [FALSE], reused: input === 0n }];
    return { kind: "guess", method: "solver", model: new Map([[symbol, int(input)]]), calls, consistent: false };
  });
  const points = inputs.map((input) => ({ inputs: [input], output: false, reused: input === 0n }));
  const record = { symbol: variable(oracle, functionSort([Int], Bool)), total: rounds, points };
  return runOf("check-sat", steps, { oracles: [record] });
}

const candidate = (offset: bigint) => new Map([[f, lambda([n], app("+", n, int(offset)))]]);

/** Candidates n + 1, n + 2 and so on, against a reference that gives -7. */
export function synthesisRun(rounds: number, name = "x", oracle = "ref"): Run {
  const steps = Array.from({ length: rounds }, (_, i): Step => {
    const [input, offset] = [int(BigInt(10 * i)), BigInt(i + 1)];
    return {
      kind: "round",
      engine: "enumeration",
      candidate: candidate(offset),
      outcome: "refuted",
      counterexample: new Map([[variable(name, Int), input]]),
      mismatches: [{ application: call(f, [input]), got: int(BigInt(10 * i) + offset), wanted: int(-7n) }],
      calls: [{ oracle, inputs: [input], outputs: [int(-7n)], reused: false }],
      advice: [],
      added: [eq(call(f, [input]), int(-7n))],
      milliseconds: { synthesis: 1, verification: 1, oracles: 1 },
    };
  });
  return runOf("check-synth", steps);
}

export const tested: SynthesisAnswer = { kind: "tested", solution: candidate(2n), engine: "enumeration", inputs: 1000 };

export function synthesized(answer: SynthesisAnswer, rounds = 3) {
  const examples = [1n, 5n, 9n].map((i) => ({ symbol: f, inputs: [int(i)], wanted: int(i + 2n), got: int(i + 2n) }));
  return { kind: "check-synth", answer, examples, run: synthesisRun(rounds) } as const;
}

/** An output of each kind that is drawn, with `text` wherever users can put text. */
export function gallery(text: string) {
  const [symbol, value] = [variable(text, Int), literal(text, Str)];
  const run = satRun(3, symbol, text);
  const series = [{ kind: "line", label: text, points: [[0, 1] as const, [2, 5] as const] } as const];
  return [
    { kind: "check-sat", answer: { kind: "sat", model: new Map([[symbol, int(4n)]]), lemmas: [text] }, run },
    { kind: "check-sat", answer: { kind: "unknown", reason: text, hint: text }, run: satRun(40, symbol, text) },
    synthesized({ ...tested, engine: text } as SynthesisAnswer),
    { ...synthesized(tested), run: synthesisRun(2, text.padEnd(60, "_"), text.padEnd(60, "_")) },
    { kind: "paused", run: { ...run, resumedAfter: 2 } },
    { kind: "model", model: new Map([[symbol, value]]) },
    { kind: "values", values: [{ text, value }], calls: [] },
    { kind: "objectives", optima: [{ text, optimum: text }] },
    { kind: "term", term: value, calls: [{ oracle: text, inputs: [value], outputs: [value], reused: true }] },
    { kind: "core", members: [text], assumptions: [eq(symbol, int(1n))] },
    { kind: "unavailable", message: text },
    { kind: "notice", level: "info", message: text },
    { kind: "plot", plot: { title: text, xLabel: text, yLabel: text, series } },
    { kind: "module", names: [text] },
    { kind: "help", sections: [{ title: text, text, entries: [{ usage: text, doc: text }] }] },
    {
      kind: "state",
      cells: [{ name: text, inForce: [text], problem: text }],
      options: [{ keyword: text, value: text }],
    },
    { kind: "assumptions", oracles: run.oracles },
  ] as const satisfies Output[];
}
