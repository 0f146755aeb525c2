// Model-based projection: from outputs that are right at one input, terms that are right at many.
import { inverted } from "../../../terms/algebra/isolation.js";
import { fractionOf, isNumeric, Linear, ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { comparisonOf, negate, normalize, operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { app, int } from "../../../terms/build.js";
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import { Bool, Int } from "../../../terms/sort.js";
import { literal, valueTerm, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { fold, freeVariables, rewrite, size, substitute, subterms } from "../../../terms/traverse.js";
import { abs, gcd, Rational } from "../../../terms/values/rational.js";

const HALF = Rational.of(1n, 2n);

interface Bound {
  /** The part of an atom that holds the output, and the value that makes the atom just true. */
  readonly subject: Term;
  readonly value: Term;
  readonly side: "equal" | "lower" | "upper";
  readonly strict?: boolean;
}

/** Finds a term for one output. The terms that it offers are only guesses: each is tried at the model. */
class Projection {
  private readonly holders = new Map<Term, boolean>();

  constructor(
    private readonly relation: Term,
    private readonly output: Variable,
    private readonly model: Substitution,
  ) {}

  /** The term, and whether an equation forced it. */
  best(): { readonly term?: Term; readonly forced: boolean } {
    if (this.output.sort === Bool) return { term: this.model.get(this.output), forced: false };
    const bounds = this.implicant().flatMap((atom) => this.boundsIn(atom));
    const working = (guesses: Term[]): Term | undefined =>
      guesses
        .map((guess) => normalize(guess))
        .sort((a, b) => size(a) - size(b))
        .find((guess) => this.works(guess));
    const solve = ({ subject, value }: Bound): Term[] => this.isolate(subject, value);
    const equation = working(bounds.filter(({ side }) => side === "equal").flatMap(solve));
    if (equation) return { term: equation, forced: true };
    const inequalities = bounds.filter(({ side }) => side !== "equal");
    const near = inequalities.flatMap((bound) => this.within(bound, inequalities)).flatMap(solve);
    const free =
      bounds.length === 0 && isNumeric(this.output.sort) ? [Linear.constant(ZERO, this.output.sort).toTerm()] : [];
    return {
      term: working([...near, ...free]) ?? working([...near, ...free].map((guess) => this.withResidue(guess))),
      forced: false,
    };
  }

  private holds(term: Term): boolean {
    return fold(term, (part, below) => part === this.output || below.includes(true), this.holders);
  }

  private isTrue(term: Term): boolean {
    return evaluate(term, this.model) === true;
  }

  private numberOf(term: Term): Rational {
    return fractionOf((evaluate(term, this.model) as bigint | Rational | undefined) ?? 0n);
  }

  private works(guess: Term): boolean {
    const value = this.holds(guess) ? undefined : evaluate(guess, this.model);
    if (value === undefined) return false;
    return evaluate(this.relation, new Map(this.model).set(this.output, valueTerm(value, guess.sort))) === true;
  }

  /** Literals about the output that are true in the model and, with the facts about all else, imply the relation. */
  private implicant(): Term[] {
    const literals: Term[] = [];
    const pending = new Set([this.relation]);
    const taken = (condition: Term): boolean => {
      const truth = this.isTrue(condition);
      pending.add(truth ? condition : negate(condition));
      return truth;
    };
    const resolve = (term: Term): Term => {
      const [name, args] = [operatorName(term), operandsOf(term)];
      if (name === "ite" && this.holds(term)) return args[taken(args[0]) ? 1 : 2];
      if (name !== "abs" || !this.holds(term)) return term;
      return taken(normalize(app(">=", args[0], app("-", args[0])))) ? args[0] : app("-", args[0]);
    };
    for (const formula of pending) {
      const [name, args] = [operatorName(formula), operandsOf(formula)];
      const atom = name === "not" ? args[0] : formula;
      if (!this.holds(formula)) continue;
      if (name === "and") for (const arg of args) pending.add(arg);
      else if (name === "or") pending.add(this.reasonFor(args));
      else if (operandsOf(atom).every((arg) => arg.sort === Bool) && name !== "ite") operandsOf(atom).forEach(taken);
      else if (rewrite(formula, resolve) !== formula) pending.add(normalize(rewrite(formula, resolve)));
      else literals.push(formula);
    }
    return literals;
  }

  /** The true disjunct that asks least of the output. */
  private reasonFor(disjuncts: readonly Term[]): Term {
    const free = disjuncts.find((disjunct) => !this.holds(disjunct) && this.isTrue(disjunct));
    return free ?? disjuncts.find((disjunct) => this.isTrue(disjunct)) ?? disjuncts[0];
  }

  private boundsIn(formula: Term): Bound[] {
    const negative = operatorName(formula) === "not";
    const atom = negative ? operandsOf(formula)[0] : formula;
    const said = comparisonOf(atom);
    if (!said) return this.boundsInOther(atom, negative);
    const { difference, relation } = said;
    if (negative) {
      const below = signOf(this.numberOf(difference.toTerm())) < 0;
      return this.boundsIn(normalize(app(below ? "<" : ">", ...operandsOf(atom))));
    }
    return [...difference.coefficients].flatMap(([subject, k]): Bound[] => {
      if (!this.holds(subject)) return [];
      const side = relation === "=" ? "equal" : signOf(k) < 0 ? "lower" : "upper";
      return [
        {
          subject,
          value: quotient(Linear.of(subject).times(k).minus(difference), k, side),
          side,
          strict: relation === "<",
        },
      ];
    });
  }

  private boundsInOther(atom: Term, negative: boolean): Bound[] {
    const args = operandsOf(atom);
    if (args.length !== 2 || args[0].sort !== args[1].sort) return [];
    const [subject, value] = this.holds(args[0]) ? args : args.toReversed();
    if (operatorName(atom) === "=" && !negative) return [{ subject, value, side: "equal" }];
    if (value.sort.kind !== "BitVec") return [];
    const one = literal(1n, value.sort);
    return [value, app("bvadd", value, one), app("bvsub", value, one)].map((near) => ({
      subject,
      value: near,
      side: "lower",
    }));
  }

  /** A strict bound is passed by 1, or by half the way to a bound on the other side. */
  private within(bound: Bound, all: readonly Bound[]): Bound[] {
    if (!bound.strict) return [bound];
    const form = Linear.of(bound.value);
    const opposite = all.filter(({ side, subject }) => side !== bound.side && subject === bound.subject);
    const beyond = form.withConstant(form.constant.add(bound.side === "lower" ? ONE : ONE.neg()));
    const values = [beyond, ...opposite.map(({ value }) => form.plus(Linear.of(value)).times(HALF))];
    return values.map((value) => ({ ...bound, value: value.toTerm() }));
  }

  /** Values of the output that may give `subject` this value. */
  private isolate(subject: Term, value: Term): Term[] {
    if (subject === this.output) return [value];
    const [name, args] = [operatorName(subject), operandsOf(subject)];
    const at = args.findIndex((arg) => this.holds(arg));
    // Either operand of a bitwise conjunction or disjunction may as well be its result.
    const operand = ["bvand", "bvor"].includes(name) ? value : inverted(subject, at, value);
    if (operand) return this.isolate(args[at], operand);
    if (name === "to_real")
      return [app("to_int", value), app("-", app("to_int", app("-", value)))].flatMap((n) => this.isolate(args[0], n));
    if (name === "div" && at === 0 && args[1].kind === "literal") {
      const multiple = app("*", args[1], value);
      const rest = int(this.numberOf(app("mod", args[0], args[1])).numerator);
      return [multiple, app("+", multiple, rest)].flatMap((dividend) => this.isolate(args[0], dividend));
    }
    if (name === "mod" && at === 0) return this.isolate(args[0], value);
    const form = isNumeric(subject.sort) ? Linear.of(subject) : undefined;
    const [factor, k] = form?.monomials.find(([part]) => this.holds(part)) ?? [subject, ONE];
    if (!form || factor === subject) return [];
    return this.isolate(factor, quotient(Linear.of(value).minus(form).plus(Linear.of(factor).times(k)), k, "equal"));
  }

  /** The guess, moved to the model's residue modulo every divisor in the relation. */
  private withResidue(guess: Term): Term {
    if (guess.sort !== Int) return guess;
    const divisors = subterms(this.relation).flatMap((term) => {
      if (term.kind !== "apply" || !this.holds(term)) return [];
      if (operatorName(term) === "divisible") return BigInt(term.indices[0]);
      const divisor = ["mod", "div"].includes(operatorName(term)) ? term.args[1] : undefined;
      return divisor?.kind === "literal" && divisor.value !== 0n ? abs(divisor.value as bigint) : [];
    });
    const period = divisors.reduce((lcm, n) => (lcm * n) / gcd(lcm, n), 1n);
    return app("+", guess, int(this.numberOf(this.output).sub(this.numberOf(guess)).numerator % period));
  }
}

/** form / k. Over Int it is rounded to the side on which the bound holds. */
function quotient(form: Linear, k: Rational, side: Bound["side"]): Term {
  const exact = form.times(ONE.div(k));
  const isWhole = [exact.constant, ...exact.coefficients.values()].every((c) => c.denominator === 1n);
  if (form.sort !== Int || isWhole) return exact.toTerm();
  const [dividend, divisor] = signOf(k) < 0 ? [form.negated(), k.neg()] : [form, k];
  const slack = side === "lower" ? divisor.sub(ONE) : ZERO;
  // What divides exactly stays outside, where the bounds of the other outputs can be solved for it.
  const multiples = dividend.filter((_, c) => c.div(divisor).denominator === 1n);
  const rest = dividend.minus(multiples).withConstant(dividend.constant.add(slack));
  return multiples
    .times(ONE.div(divisor))
    .plus(Linear.of(normalize(app("div", rest.toTerm(), int(divisor.numerator)))))
    .toTerm();
}

/** For each output a term over the inputs, such that `relation` holds of them at the model's inputs. */
export function project(
  relation: Term,
  outputs: readonly Variable[],
  model: Substitution,
): { terms: Substitution; general: boolean; forced: boolean } {
  if (outputs.length === 0) return { terms: new Map(), general: true, forced: true };
  const options = outputs.map((output) => ({ output, ...new Projection(relation, output, model).best() }));
  // An equation that needs no division loses nothing, so it goes first.
  const isExact = (term: Term): boolean => !subterms(term).some((part) => operatorName(part) === "div");
  const dividesOutput = (term: Term): boolean =>
    subterms(term).some((part) => operatorName(part) === "div" && outputs.some((v) => freeVariables(part).has(v)));
  const { output, term, forced } =
    options.find((option) => option.forced && isExact(option.term as Term)) ??
    options.find((option) => option.term && !dividesOutput(option.term)) ??
    options[0];
  const chosen = term ?? (model.get(output) as Term);
  const moved = new Map(model).set(output, valueTerm(evaluate(chosen, model) ?? chosen, output.sort));
  const remaining = outputs.filter((other) => other !== output);
  const rest = project(
    remaining.length > 0 ? normalize(substitute(relation, new Map([[output, chosen]]))) : relation,
    remaining,
    moved,
  );
  const terms = new Map(rest.terms).set(output, normalize(substitute(chosen, rest.terms)));
  return { terms, general: rest.general && term !== undefined, forced: forced && rest.forced };
}
