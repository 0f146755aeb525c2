// Roots, exponentials and logarithms as fresh constants with axioms, which a solver for polynomials can work with.
import { and, app, eq, implies } from "../../terms/build.js";
import { enclose, evaluate, reduce } from "../../terms/evaluation/evaluate.js";
import { Real } from "../../terms/sort.js";
import { fresh, isApply, literal, type Apply, type Substitution, type Term } from "../../terms/term.js";
import { realFunctions } from "../../terms/theories/real-functions.js";
import { children, fold, withChildren } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";

/** A root of a higher degree is left to the solver as it is. */
const HIGHEST_DEGREE = 12n;

const real = (x: number): Term => literal(Rational.fromNumber(x), Real);
const [ZERO, ONE] = [real(0), real(1)];
const within = (bound: number) => (_: Term, y: Term) => app("<=", real(-bound), y, real(bound));

/** What is true of y = f(x). */
const FACTS: Readonly<Record<string, ((x: Term, y: Term) => Term) | undefined>> = {
  exp: (x, y) => and([app(">", y, ZERO), app(">=", y, app("+", x, ONE)), eq(app("<", x, ZERO), app("<", y, ONE))]),
  log: (x, y) =>
    implies(app(">", x, ZERO), and([app("<=", y, app("-", x, ONE)), eq(app("<", x, ONE), app("<", y, ZERO))])),
  "^": (x, y) => implies(app(">", x, ZERO), app(">", y, ZERO)),
  sin: within(1),
  cos: within(1),
  tanh: (_, y) => app("<", real(-1), y, ONE),
  atan: within(1.5708),
  cosh: (_, y) => app(">=", y, ONE),
};

/** Whether it may be irrational though its arguments are rational. */
export function isRealFunction(term: Term): term is Apply {
  if (term.kind !== "apply" || term.sort !== Real) return false;
  return isApply(term, "^") ? exponentOf(term)?.denominator !== 1n : realFunctions.includes(term.operator);
}

function exponentOf(term: Apply): Rational | undefined {
  if (term.operator.name === "sqrt") return Rational.of(1n, 2n);
  return term.operator.name === "^" ? (evaluate(term.args[1]) as Rational | undefined) : undefined;
}

/** For a closed term. */
function boundsOn(term: Term): readonly Term[] | undefined {
  const exact = reduce(term);
  return exact.kind === "literal" ? [exact, exact] : enclose(term)?.map(real);
}

/** Both functions increase. The exponential lies above its tangents, and the logarithm below. */
function linearization(name: string, x: Term, y: Term, at: Term, [low, high]: readonly Term[]): Term[] {
  const step = app("-", x, at);
  const tangent =
    name === "exp"
      ? app(">=", y, app("*", low, app("+", ONE, step)))
      : app("<=", y, app("+", high, app("/", step, at)));
  const facts = [tangent, implies(app("<=", x, at), app("<=", y, high)), implies(app(">=", x, at), app(">=", y, low))];
  return name === "exp" ? facts : facts.map((fact) => implies(app(">", x, ZERO), fact));
}

/** Rewrites terms, and gathers the axioms that they then need. What stands under a binder stays as it is. */
export class Purifier {
  readonly axioms: Term[] = [];
  /** The conditions under which no value is unspecified. */
  readonly domains: Term[] = [];
  /** Whether the axioms pin down all that was replaced, so that the models are the same as before. */
  isExact = true;
  private readonly done = new Map<Term, Term>();
  /** For each function, the constant that stands for its value at each argument. */
  private readonly graphs = new Map<string, Map<Term, Term>>();

  purify(root: Term): Term {
    const step = (term: Term, parts: Term[]): Term => {
      if (term.kind === "binder") return term;
      const rebuilt = withChildren(term, parts);
      return isRealFunction(term) ? this.replace(term, rebuilt as Apply) : rebuilt;
    };
    return fold(root, step, this.done, (term) => (term.kind === "binder" ? [] : children(term)));
  }

  /** Adds what exp and log give at and around the model's arguments. False if that is nothing new. */
  refine(model: Substitution): boolean {
    const known = new Set(this.axioms);
    for (const name of ["exp", "log"]) {
      for (const [x, y] of this.graphs.get(name) ?? []) {
        const at = reduce(x, model);
        const bounds = at.kind === "literal" && boundsOn(app(name, at));
        if (!bounds) continue;
        this.axioms.push(...linearization(name, x, y, at, bounds));
      }
    }
    return this.axioms.some((axiom) => !known.has(axiom));
  }

  private replace(stated: Apply, term: Apply): Term {
    const { name } = term.operator;
    const [x] = term.args;
    const exponent = exponentOf(stated);
    if (exponent && exponent.denominator <= HIGHEST_DEGREE) {
      const root = this.root(x, exponent.denominator);
      return exponent.numerator === 1n ? root : app("^", root, real(Number(exponent.numerator)));
    }
    const value = name === "exp" || name === "log" ? this.increasing(name, x) : term;
    const fact = FACTS[name]?.(x, value);
    if (fact) this.axioms.push(fact);
    const bounds = boundsOn(stated);
    if (bounds) this.axioms.push(app("<=", bounds[0], value, bounds[1]));
    return value;
  }

  private root(x: Term, degree: bigint): Term {
    const y = this.valueAt(`root ${degree}`, x);
    if (degree % 2n === 0n) this.domains.push(app(">=", x, ZERO));
    const raised = eq(app("*", ...Array<Term>(Number(degree)).fill(y)), x);
    this.axioms.push(degree % 2n ? raised : implies(app(">=", x, ZERO), and([app(">=", y, ZERO), raised])));
    return y;
  }

  private increasing(name: "exp" | "log", x: Term): Term {
    this.isExact = false;
    if (name === "log") this.domains.push(app(">", x, ZERO));
    const y = this.valueAt(name, x);
    for (const [other, value] of this.graphs.get(name) ?? []) {
      const domain = name === "log" ? [x, other].map((it) => app(">", it, ZERO)) : [];
      if (other === x) continue;
      this.axioms.push(implies(and(domain), and(["<", ">"].map((it) => eq(app(it, x, other), app(it, y, value))))));
    }
    return y;
  }

  /** Ackermann's reduction: equal arguments give equal values, also where those are unspecified. */
  private valueAt(name: string, x: Term): Term {
    const graph = this.graphs.get(name) ?? new Map<Term, Term>();
    const y = graph.get(x) ?? fresh("value", Real);
    for (const [other, value] of graph) this.axioms.push(implies(eq(x, other), eq(y, value)));
    this.graphs.set(name, graph.set(x, y));
    return y;
  }
}
