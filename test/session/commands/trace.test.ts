import { expect, it } from "vitest";
import { Trace } from "../../../src/session/commands/trace.js";
import type { Step } from "../../../src/session/outputs.js";

const probes = (method: string, points: number): Step => ({ kind: "probes", method, points, calls: 0 });
const guess = (consistent: boolean): Step => ({
  kind: "guess",
  method: "solver",
  model: new Map(),
  calls: [],
  consistent,
});

it("folds the probes between two guesses by method, and keeps the winning guess last", () => {
  const trace = new Trace();
  for (const step of [guess(false), probes("a", 1), probes("a", 2), guess(true), probes("a", 4), probes("b", 8)])
    trace.record(step);
  const steps = [guess(false), probes("a", 7), probes("b", 8), guess(true)];
  expect(trace.snapshot().steps).toEqual(steps.map((step, i) => ({ number: i + 1, step })));
});
