// Puts a term into a grammar: explores the goals that the rules lead to, then takes the smallest derivation.
import { yieldControl } from "../../support/stop.js";
import { fractionOf, isNumeric } from "../../terms/algebra/linear.js";
import { normalize } from "../../terms/algebra/normal.js";
import type { Grammar, SynthFun } from "../../terms/grammar.js";
import { fresh, type Term, type Variable } from "../../terms/term.js";
import { children, expand, freeVariables, size, subterms } from "../../terms/traverse.js";
import type { Rational } from "../../terms/values/rational.js";
import { isValue } from "../../terms/values/values.js";
import { decompositions, type Leaves } from "./decompose.js";
import { derives } from "./membership.js";
import { plugged, punched } from "./templates.js";

const KNOBS = {
  /** With no derivation after this many goals, the search gives up. */
  goals: 20_000,
  /** None */
  enough: 2000,
  /** Goals between pauses. */
  step: 64,
  /** Ways to match one rule that are followed. */
  matches: 200,
  /** No one wants a larger answer. */
  size: 200_000,
};
/** Once there is a derivation, the search for a smaller one ends after this many goals. */

/** A rule in which each occurrence of a nonterminal has become a hole of its own. */
interface Production {
  readonly template: Term;
  /** The template in normal form if it has no holes, and otherwise with its macros expanded. */
  readonly pattern: Term;
  readonly holes: ReadonlyMap<Variable, Variable>;
  readonly cost: number;
}

/** To derive from a nonterminal a term that is equivalent to `term`. */
interface Goal {
  readonly symbol: Variable;
  readonly term: Term;
  /** The steps that this goal is a part of. */
  readonly users: Step[];
  size: number;
  best?: Step;
}

interface Step {
  readonly goal: Goal;
  readonly production: Production;
  readonly parts: readonly Goal[];
}

type Match = ReadonlyMap<Term, Term>;

function productionOf(rule: Term, nonterminals: ReadonlySet<Term>): Production {
  const holes = new Map<Variable, Variable>();
  const open = (term: Term): Term => {
    const hole = fresh("hole", term.sort);
    holes.set(hole, term as Variable);
    return hole;
  };
  const template = punched(rule, (term) => nonterminals.has(term), open);
  const pattern = holes.size === 0 ? normalize(expand(template)) : expand(template);
  return { template, pattern, holes, cost: size(template) - holes.size };
}

function leavesOf(productions: readonly Production[], parameters: readonly Variable[]): Leaves {
  const all = subterms(productions.map(({ pattern }) => pattern));
  const numbers = all.flatMap((term) =>
    term.kind === "literal" && isNumeric(term.sort) ? fractionOf(term.value as bigint | Rational) : [],
  );
  return { numbers, variables: parameters.filter((v) => all.includes(v)) };
}

class Search {
  readonly agenda: Goal[] = [];
  private readonly goals = new Map<string, Goal>();
  private readonly productions = new Map<Variable, Production[]>();
  private readonly takesConstants = new Set<Variable>();
  private readonly leaves: Leaves;
  private readonly closed = new Map<Term, Term | undefined>();

  constructor({ nonterminals }: Grammar, parameters: readonly Variable[]) {
    const symbols = new Set(nonterminals.map(({ symbol }) => symbol));
    for (const { symbol, rules } of nonterminals) {
      const productions = rules.flatMap((rule) => (rule.kind === "term" ? productionOf(rule.term, symbols) : []));
      this.productions.set(symbol, productions);
      if (productions.length < rules.length) this.takesConstants.add(symbol);
    }
    this.leaves = leavesOf([...this.productions.values()].flat(), parameters);
  }

  goal(symbol: Variable, term: Term): Goal {
    const key = `${symbol.id} ${term.id}`;
    let goal = this.goals.get(key);
    if (!goal) {
      goal = { symbol, term, users: [], size: Infinity };
      this.goals.set(key, goal);
      this.agenda.push(goal);
    }
    return goal;
  }

  explore(goal: Goal): void {
    const { symbol, term } = goal;
    const productions = this.productions.get(symbol) ?? [];
    const constant = this.takesConstants.has(symbol) && isValue(term);
    const leaf = constant
      ? productionOf(term, new Set())
      : productions.find((p) => p.holes.size === 0 && p.pattern === term);
    if (leaf) relax({ goal, production: leaf, parts: [] });
    if (leaf?.cost === 1) return;
    for (const production of productions.filter(({ holes }) => holes.size > 0)) {
      for (const match of this.matches(production.pattern, term, production, new Map())) {
        // A macro may ignore an argument.
        const parts = [...production.holes].map(([hole, of]) => this.goal(of, match.get(hole) ?? this.anyLeaf(of)));
        const step = { goal, production, parts };
        for (const part of parts) part.users.push(step);
        relax(step);
      }
    }
  }

  private anyLeaf(symbol: Variable): Term {
    return this.productions.get(symbol)?.find(({ holes }) => holes.size === 0)?.pattern ?? symbol;
  }

  /** The ways to extend `match` so that the pattern becomes equivalent to the term. */
  private matches(pattern: Term, term: Term, production: Production, match: Match): Match[] {
    if (production.holes.has(pattern as Variable)) {
      return !match.has(pattern) ? [new Map(match).set(pattern, term)] : match.get(pattern) === term ? [match] : [];
    }
    const fixed = this.closedForm(pattern, production);
    if (fixed) return fixed === term ? [match] : [];
    const parts = children(pattern);
    const isSameCall = pattern.kind === "call" && term.kind === "call" && pattern.callee === term.callee;
    const splits =
      pattern.kind === "apply" ? decompositions(term, pattern, this.leaves) : isSameCall ? [children(term)] : [];
    const extend = (found: Match[], arg: Term, i: number): Match[] =>
      found.flatMap((partial) => this.matches(parts[i], arg, production, partial)).slice(0, KNOBS.matches);
    return splits.flatMap((args) => args.reduce(extend, [match]));
  }

  /** The normal form of a part of a pattern, unless it has a hole. */
  private closedForm(pattern: Term, { holes }: Production): Term | undefined {
    if (!this.closed.has(pattern)) {
      this.closed.set(pattern, [...freeVariables(pattern)].some((v) => holes.has(v)) ? undefined : normalize(pattern));
    }
    return this.closed.get(pattern);
  }
}

/** Takes the step if it gives its goal a smaller derivation, and passes the gain on. */
function relax(first: Step): void {
  const steps = [first];
  for (const step of steps) {
    const total = step.parts.reduce((sum, part) => sum + part.size, step.production.cost);
    if (total >= step.goal.size || total > KNOBS.size) continue;
    step.goal.size = total;
    step.goal.best = step;
    for (const user of step.goal.users) steps.push(user);
  }
}

function derived(goal: Goal, done: Map<Goal, Term>): Term {
  const { production, parts } = goal.best as Step;
  const fillers = (): [Variable, Term][] =>
    [...production.holes.keys()].map((hole, i) => [hole, derived(parts[i], done)]);
  const term = done.get(goal) ?? plugged(production.template, new Map(fillers()));
  done.set(goal, term);
  return term;
}

/**
 * A body that the function's grammar derives and that is equivalent to `term`, a body over its parameters.
 * It rewrites by laws of logic and linear arithmetic only, so undefined does not mean that there is none.
 */
export async function reconstruct(
  term: Term,
  { grammar, parameters }: SynthFun,
  { signal }: { readonly signal: AbortSignal },
): Promise<Term | undefined> {
  if (!grammar || derives(grammar, term)) return term;
  const search = new Search(grammar, parameters);
  const root = search.goal(grammar.nonterminals[0].symbol, normalize(expand(term)));
  for (const [explored, goal] of search.agenda.entries()) {
    if (explored >= (root.best ? KNOBS.enough : KNOBS.goals)) break;
    if (explored % KNOBS.step === KNOBS.step - 1) await yieldControl(signal);
    search.explore(goal);
  }
  return root.best && derived(root, new Map());
}
