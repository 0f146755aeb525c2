// Polynomials in numbers.
import { fitPolynomial, type Sample } from "../../../../terms/algebra/fitting.js";
import type { Sampler } from "../sampler.js";
import type { View } from "../views.js";
import { varies, type Family, type Fit } from "./family.js";

const KNOBS = {
  degree: 4,
  /** The most coefficients. Fitting takes their cube, in exact fractions. */
  coefficients: { asked: 46, stored: 16 },
  /** Points beyond those that determine a fit. */
  spare: 3,
};

function coefficientsFor(view: View, degree: number): number {
  return degree === 0 ? 1 : (coefficientsFor(view, degree - 1) * (view.variables.length + degree)) / degree;
}

function degreesUpTo(coefficients: number, view: View): number[] {
  return Array.from({ length: KNOBS.degree }, (_, i) => i + 1).filter(
    (degree) => coefficientsFor(view, degree) <= coefficients,
  );
}

function differences(values: readonly bigint[], order: number): readonly bigint[] {
  return order === 0
    ? values
    : differences(
        values.slice(1).map((value, i) => value - values[i]),
        order - 1,
      );
}

export const polynomials: Family = {
  suits: ({ kind, result, variables }) =>
    kind === "numbers" && [result, ...variables.map(({ sort }) => sort)].every(({ kind }) => kind === "Int"),

  /** Along a line, the differences of a polynomial's values vanish once they have been taken often enough. */
  async screen(sampler) {
    const degree = degreesUpTo(KNOBS.coefficients.asked, sampler.view).at(-1) ?? 0;
    const line = degree > 1 && sampler.line(degree + 3);
    const values = line ? await sampler.ask(line) : undefined;
    return varies(values) && differences(values, degree + 1).every((value) => value === 0n);
  },

  async fit(sampler) {
    const { view, samples } = sampler;
    const before = samples.length;
    for (const degree of degreesUpTo(KNOBS.coefficients.asked, view)) {
      const missing = coefficientsFor(view, degree) + KNOBS.spare - (samples.length - before);
      if (!(await sampler.ask(Array.from({ length: missing }, () => sampler.draw())))) return undefined;
      const body = fitPolynomial(view.variables, view.result, samples, degree);
      if (body) return { body };
    }
    return undefined;
  },
};

/** A polynomial through answers that are there anyway. Reals are fitted only so, as most oracles round them. */
export function fitStored({ view }: Sampler, stored: readonly Sample[]): Fit | undefined {
  const degree = degreesUpTo(Math.min(KNOBS.coefficients.stored, stored.length - 2 * KNOBS.spare), view).at(-1);
  if (view.kind !== "numbers" || !degree || stored.every(({ output }) => `${output}` === `${stored[0].output}`))
    return undefined;
  const body = fitPolynomial(view.variables, view.result, stored, degree);
  return body && { body };
}
