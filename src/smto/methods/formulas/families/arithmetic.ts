// Words computed from words of the same width: sums of bitwise terms, polynomials, and tricks such as x & (x - 1).
import { fitCombination, fitFormula } from "../../../../terms/algebra/fitting.js";
import { app } from "../../../../terms/build.js";
import type { Term } from "../../../../terms/term.js";
import { size } from "../../../../terms/traverse.js";
import type { Sampler } from "../sampler.js";
import { bitsIn, word } from "../words.js";
import { varies, type Family, type Fit } from "./family.js";

const KNOBS = {
  /** With more operands, there are too many bitwise terms to tell apart in a few calls. */
  operands: 3,
  /** The calls of the test: so many, and so many more for each operand. */
  calls: { fixed: 2, perOperand: 6 },
};

export const wordArithmetic: Family = {
  suits: ({ kind, variables, result }) =>
    kind === "words" && variables.length <= KNOBS.operands && variables.every(({ sort }) => sort === result),

  /** The test is the fit itself. Tricks turn on runs of equal low bits, which random words seldom have. */
  async screen(sampler) {
    const { fixed, perOperand } = KNOBS.calls;
    const count = fixed + perOperand * sampler.view.variables.length;
    const points = sampler.assorted(count);
    return varies(await sampler.ask(points)) && fitted(sampler) !== undefined;
  },

  fit: async (sampler) => fitted(sampler),
};

function fitted({ view: { variables, result }, samples }: Sampler): Fit | undefined {
  const one = word(1n, bitsIn(variables[0]));
  const derived = variables.flatMap((x) => [
    app("bvsub", x, one),
    app("bvadd", x, one),
    app("bvlshr", x, one),
    app("bvshl", x, one),
  ]);
  const tricks = variables.flatMap((x) =>
    derived.flatMap(
      (other) => fitCombination([app("bvand", x, other), ...variables, other], variables, result, samples) ?? [],
    ),
  );
  const fits: Term[] = [fitFormula(variables, result, samples) ?? [], tricks].flat();
  return fits.length > 0 ? { body: fits.reduce((a, b) => (size(b) < size(a) ? b : a)) } : undefined;
}
