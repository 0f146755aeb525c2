// Ways to write a Boolean function as a conjunction or a parity of simpler ones.
import { KNOBS } from "../knobs.js";
import { negate, ONE, ZERO, type Bdd, type Diagrams } from "./diagrams.js";

/** The conjunction or the parity of its parts is the function in hand, or its negation. */
export interface Form {
  readonly operation: "and" | "xor";
  readonly parts: readonly Bdd[];
}

/** The finest form whose parts share no variable, if there is one. */
export function disjointForm(diagrams: Diagrams, f: Bdd): Form | undefined {
  const summands = disjointSummands(diagrams, f);
  if (summands.length > 1) return { operation: "xor", parts: summands };
  for (const g of [f, negate(f)]) {
    const parts = disjointFactors(diagrams, g);
    if (parts.length > 1) return { operation: "and", parts };
  }
  return undefined;
}

/** Two variables are in one summand if the derivative by one depends on the other. */
function disjointSummands(diagrams: Diagrams, f: Bdd): Bdd[] {
  const summands: Bdd[] = [];
  for (let rest = f; rest > ONE;) {
    const block = new Set(diagrams.support(rest).slice(0, 1));
    for (const x of block) for (const y of diagrams.support(diagrams.derivative(rest, x))) block.add(y);
    const others = [...block].reduce((g, x) => diagrams.cofactor(g, x, 0), rest);
    summands.push(diagrams.xor(rest, others));
    rest = others;
  }
  return summands;
}

/** Takes in one variable at a time. A block stays apart if the projection so far is its product with the rest. */
function disjointFactors(diagrams: Diagrams, f: Bdd): Bdd[] {
  const variables = diagrams.support(f);
  let blocks: { variables: number[]; factor: Bdd }[] = [];
  for (const [i, x] of variables.entries()) {
    const projection = diagrams.exists(f, variables.slice(i + 1));
    const apart = blocks.filter(
      ({ variables, factor }) => diagrams.and(factor, diagrams.exists(projection, variables)) === projection,
    );
    const joined = [x, ...blocks.flatMap((block) => (apart.includes(block) ? [] : block.variables))];
    const others = apart.flatMap((block) => block.variables);
    blocks = [...apart, { variables: joined, factor: diagrams.exists(projection, others) }];
  }
  return blocks.map(({ factor }) => factor);
}

/** The expansions about one variable: Davio's two, and Shannon's or, where the function is monotone in it, shorter ones. */
export function expansions(diagrams: Diagrams, f: Bdd, x: number): Form[] {
  const literals = [negate(diagrams.variable(x)), diagrams.variable(x)];
  const cofactors = [diagrams.cofactor(f, x, 0), diagrams.cofactor(f, x, 1)];
  const derivative = diagrams.derivative(f, x);
  // The variable is a factor or a summand, which the disjoint form shows.
  if (derivative === ONE || cofactors.some((cofactor) => cofactor <= ONE)) return [];
  const forms = literals.map((literal, value): Form => {
    const parts = [...disjointSummands(diagrams, cofactors[1 - value]), diagrams.and(literal, derivative)];
    return { operation: "xor", parts };
  });
  for (const polarity of [0, 1]) {
    const own = cofactors.map((cofactor) => cofactor ^ polarity);
    const clauses = own.map((cofactor, value) => diagrams.or(literals[1 - value], cofactor));
    const weaker = own.findIndex((cofactor, value) => diagrams.and(own[1 - value], negate(cofactor)) === ZERO);
    forms.push({ operation: "and", parts: weaker < 0 ? clauses : clauses.with(weaker, own[weaker]) });
  }
  return forms;
}

/** The algebraic normal form, a parity of products of variables, if it is short. No form has shallower products. */
export function polynomialForm(diagrams: Diagrams, f: Bdd): Form | undefined {
  const parts: Bdd[] = [];
  const collect = (g: Bdd, product: Bdd): void => {
    if (g === ZERO || parts.length > KNOBS.circuits.monomials) return;
    if (g === ONE) return void parts.push(product);
    const [x] = diagrams.support(g);
    collect(diagrams.cofactor(g, x, 0), product);
    collect(diagrams.derivative(g, x), diagrams.and(product, diagrams.variable(x)));
  };
  collect(f & ~1, ONE);
  return parts.length > 1 && parts.length <= KNOBS.circuits.monomials ? { operation: "xor", parts } : undefined;
}
