// Bit-vector functions that linear algebra finds however large they are: sums of bitwise terms, and maps of bits.
import { Random } from "../../../support/random.js";
import { fitFormula } from "../../../terms/algebra/fitting.js";
import { lambda } from "../../../terms/term.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { Engine, Proposal } from "../engine.js";
import { Axes } from "./axes.js";
import { KNOBS } from "./knobs.js";
import { OutOfCalls, Reference } from "./reference.js";

const NONE: Proposal = { kind: "gave-up", reason: "the function is not linear in its bits or in bitwise terms" };

export const wordFitting: Engine = {
  name: "bit-vector fitting",
  start(problem, context) {
    const [fun] = problem.functions;
    const sorts = problem.functions.flatMap(({ parameters, result }) => [
      result,
      ...parameters.map(({ sort }) => sort),
    ]);
    const widths = sorts.map((sort) => (sort.kind === "BitVec" ? sort.width : Infinity));
    const bits = widths.slice(1).reduce((a, b) => a + b, 0);
    const suits = widths[0] < Infinity && bits <= KNOBS.words.bits && !context.stepwise;
    const reference = suits ? Reference.of(problem, context.signal) : undefined;
    if (!reference) return undefined;
    const axes = new Axes(reference, new Random(context.seed));
    const count = bits + KNOBS.words.spare;
    return {
      async propose(formula) {
        if (reference.milliseconds * count > KNOBS.words.milliseconds) return NONE;
        try {
          await reference.absorb(formula);
          await reference.atAll(axes.scattered(count - reference.observations.length));
        } catch (error) {
          if (error instanceof OutOfCalls) return NONE;
          throw error;
        }
        const term = fitFormula(fun.parameters, fun.result, reference.observations);
        const body = term && (await reconstruct(term, fun, context));
        return body ? { kind: "candidate", candidate: new Map([[fun.symbol, lambda(fun.parameters, body)]]) } : NONE;
      },
      close() {},
    };
  },
};
