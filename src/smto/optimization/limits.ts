// Objectives that have no best value: the solver's claim of "oo" or of "5 - epsilon", checked by plain queries.
import { read, type SExpr } from "../../syntax/reader.js";
import { headOf } from "../../syntax/sexpr.js";
import { fractionOf, isNonlinear, isNumeric, numeral, ONE, signOf, ZERO } from "../../terms/algebra/linear.js";
import { eq, not } from "../../terms/build.js";
import { evaluate } from "../../terms/evaluation/evaluate.js";
import { Int } from "../../terms/sort.js";
import { valueTerm, type Substitution, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { bitLength, Rational } from "../../terms/values/rational.js";
import { applicationsIn, recall } from "../analysis/applications.js";
import type { Confirmed } from "../loop.js";
import type { Sat } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { beats, type Incumbent } from "./incumbent.js";

/** The bits of a number that no corner of the problem's linear constraints is taken to reach, or to resolve. */
const BITS = { least: 128, most: 8192 };

/** A number a·∞ + b + c·ε, as [a, b, c]. */
type Extended = readonly [infinite: Rational, finite: Rational, infinitesimal: Rational];

/**
 * The answer with the solver's claim as its optimum, if that is a limit and stands up: nothing reaches it, and models
 * that ask the oracles nothing new come nearer to it than any corner of a linear problem can without touching it.
 */
export async function confirmedLimit(
  { claim = "", answer: { model } }: Confirmed,
  relaxation: Relaxation,
  incumbent: Incumbent,
  signal: AbortSignal,
): Promise<Sat | undefined> {
  const { objective, best } = incumbent;
  const { sort } = objective.term;
  const limit = /\b(oo|epsilon)\b/.test(claim) ? extendedOf([...read({ name: "", text: claim })][0]) : undefined;
  const terms = limit ? subterms(relaxation.terms) : [];
  const pins = limit && !terms.some(isBeyondLinear) ? pinsOf(model, relaxation) : undefined;
  if (!limit || !pins || !best) return undefined;

  const [infinite, finite, infinitesimal] = limit;
  const direction = objective.goal === "maximize" ? 1 : -1;
  const isUnbounded = signOf(infinite) === direction;
  if (!isUnbounded && (sort === Int || signOf(infinite) !== 0 || signOf(infinitesimal) !== -direction))
    return undefined;
  const far = Rational.of(BigInt(direction) << BigInt(bitsOf([...terms, ...pins])));
  const near = beats(objective, numeral(isUnbounded ? far : finite.sub(ONE.div(far)), sort));
  if ((await relaxation.check(signal, { assuming: [...pins, near] })).kind !== "sat") return undefined;
  if (isUnbounded) return { ...best.answer, optima: [claim] };

  const opposite = { ...objective, goal: direction > 0 ? ("minimize" as const) : ("maximize" as const) };
  const reached = await relaxation.check(signal, { assuming: [not(beats(opposite, numeral(finite, sort)))] });
  if (reached.kind !== "unsat") return undefined;
  const { lemmas } = await relaxation.refuted(reached, signal);
  return { ...best.answer, optima: [claim], lemmas: [...(best.answer.lemmas ?? []), ...lemmas] };
}

function isBeyondLinear(term: Term): boolean {
  return term.kind === "binder" || term.kind === "defined" || isNonlinear(term);
}

/** The conditions under which every oracle gets the inputs that it got in the model. */
function pinsOf(model: Substitution, { terms, problem: { oracles } }: Relaxation): Term[] | undefined {
  const pins: Term[] = [];
  for (const term of applicationsIn(terms, oracles).flatMap(({ args, term }) => [...args, term])) {
    const value = term.sort.kind === "Function" ? undefined : evaluate(term, model, recall(oracles));
    if (value === undefined) return undefined;
    pins.push(eq(term, valueTerm(value, term.sort)));
  }
  return pins;
}

/** Each coefficient is a factor of a determinant at most once for each place in which it is written. */
function bitsOf(terms: readonly Term[]): number {
  const operands = subterms(terms).flatMap((term) => (term.kind === "apply" ? term.args : []));
  const sizes = operands.map((term) => {
    if (term.kind !== "literal" || !isNumeric(term.sort)) return term.sort.kind === "BitVec" ? term.sort.width : 1;
    const { numerator, denominator } = fractionOf(term.value as bigint | Rational);
    return bitLength(numerator) + bitLength(denominator);
  });
  return Math.min(
    sizes.reduce((a, b) => a + b, BITS.least),
    BITS.most,
  );
}

function extendedOf(form: SExpr): Extended | undefined {
  if (form.kind === "numeral" || form.kind === "decimal") return [ZERO, Rational.parse(form.text), ZERO];
  if (form.kind !== "list")
    return form.text === "oo" ? [ONE, ZERO, ZERO] : form.text === "epsilon" ? [ZERO, ZERO, ONE] : undefined;
  const operands = form.items.slice(1).map(extendedOf);
  if (operands.length === 0 || !operands.every((operand) => operand !== undefined)) return undefined;
  const times = ([a, b, c]: Extended, k: Rational): Extended => [a.mul(k), b.mul(k), c.mul(k)];
  switch (headOf(form)) {
    case "+":
      return operands.reduce((x, y) => [x[0].add(y[0]), x[1].add(y[1]), x[2].add(y[2])]);
    case "-":
      return operands.length === 1 ? times(operands[0], ONE.neg()) : undefined;
    case "*":
      return operands.reduce((k, x) => times(x, k[1]));
    case "/":
      return operands.reduce((x, k) => times(x, ONE.div(k[1])));
    case "to_real":
      return operands[0];
    default:
      return undefined;
  }
}
