// Orders the cases and gives each a short guard. Guards are learnt from samples, and proved by the solver.
import { negate, normalize, operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { and, app, conjuncts, ite, or } from "../../../terms/build.js";
import { FALSE, TRUE, type Term, type Variable } from "../../../terms/term.js";
import { size } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import { isChosen, isWrong, type Ask, type Case } from "./cases.js";
import { KNOBS } from "./knobs.js";
import { literalsOf, Samples } from "./samples.js";

export interface Branch {
  readonly guard: Term;
  readonly choice: Case;
}

interface Literal {
  readonly term: Term;
  readonly truth: readonly boolean[];
}

function count(samples: readonly number[], { truth }: Literal): number {
  let total = 0;
  for (const i of samples) if (truth[i]) total++;
  return total;
}

/** A conjunction that is true of the first of `wanted`, of many of the others, and of none of `unwanted`. */
function cube(
  literals: readonly Literal[],
  wanted: readonly number[],
  unwanted: readonly number[],
  limit: number,
): Literal[] | undefined {
  const usable = literals.filter(({ truth }) => truth[wanted[0]]);
  let chosen: Literal[] = [];
  for (let [kept, left] = [wanted, unwanted]; left.length > 0;) {
    if (chosen.length * KNOBS.guards.literal > limit) return undefined;
    const merits = usable.map(
      (literal) => (count(kept, literal) / kept.length) ** 2 * (left.length - count(left, literal)),
    );
    const best = merits.indexOf(Math.max(...merits));
    if (best < 0 || merits[best] === 0) return undefined;
    chosen.push(usable[best]);
    [kept, left] = [kept, left].map((samples) => samples.filter((i) => usable[best].truth[i]));
  }
  for (const literal of chosen) {
    const others = chosen.filter((other) => other !== literal);
    if (!unwanted.some((i) => !literal.truth[i] && others.every(({ truth }) => truth[i]))) chosen = others;
  }
  return usable.filter((literal) => chosen.includes(literal));
}

/** A disjunction of conjunctions, smaller than `limit`, that is true of all of `wanted` and of none of `unwanted`. */
function separator(
  literals: readonly Literal[],
  wanted: readonly number[],
  unwanted: readonly number[],
  limit: number,
): Term | undefined {
  const cubes: Term[] = [];
  for (let left = wanted, total = 0; left.length > 0;) {
    const found = cube(literals, left, unwanted, limit - total);
    if (!found) return undefined;
    cubes.push(and(found.map(({ term }) => term)));
    total += size(cubes[cubes.length - 1]);
    if (total >= limit) return undefined;
    left = left.filter((i) => !found.every(({ truth }) => truth[i]));
  }
  return or(cubes);
}

class Planner {
  readonly branches: Branch[] = [];
  private readonly samples: Samples;
  private readonly literals: ReadonlyMap<Case, readonly Term[]>;
  /** Cases that may be needless, but were not shown to be. */
  private readonly kept = new Set<Case>();
  private guesses: number;

  constructor(
    private remaining: readonly Case[],
    private readonly inputs: readonly Variable[],
    private readonly ask: Ask,
  ) {
    this.samples = new Samples(inputs);
    const shortestFirst = (a: Term, b: Term): number => size(a) - size(b);
    this.literals = new Map(remaining.map((choice) => [choice, literalsOf(choice.domain).sort(shortestFirst)]));
    this.guesses = KNOBS.guards.guesses * remaining.length;
    for (const [choice, literals] of this.literals) this.samples.add(choice.example, literals);
  }

  /** Invariant: every input that no guard so far takes is in the domain of a remaining case. */
  async plan(): Promise<void> {
    while (this.remaining.length > 1) {
      const branch = this.easiest();
      if (branch.guard !== branch.choice.domain && !(await this.isSound(branch))) continue;
      if (branch.guard !== FALSE) this.branches.push(branch);
      this.remaining = this.remaining.filter((choice) => choice !== branch.choice);
      if (branch.guard === TRUE) return;
    }
    this.branches.push({ guard: TRUE, choice: this.remaining[0] });
  }

  /** A guard must hold where only its case is right, and may hold only where it is. */
  private async isSound({ guard, choice }: Branch): Promise<boolean> {
    const othersWrong = this.remaining.filter((other) => other !== choice).map(isWrong);
    const mistake = ite(guard, negate(choice.domain), and(othersWrong));
    const region = this.branches.map((branch) => negate(branch.guard));
    // The invariant follows from the region, but a solver can take exponential time to see it.
    const invariant = or(this.remaining.map(isChosen));
    const found = await this.ask(
      [...region, invariant, mistake],
      guard === FALSE ? KNOBS.guards.dropMilliseconds : KNOBS.guards.milliseconds,
    );
    if (found === "unsat") return true;
    if (found === "unknown" && guard === FALSE) {
      this.kept.add(choice);
      return false;
    }
    const learnt =
      found !== "unknown" && this.samples.add(withDefaults(found, this.inputs), this.literals.get(choice) ?? []);
    this.guesses = learnt ? this.guesses - 1 : 0;
    return false;
  }

  /** The case that the samples allow the shortest guard. */
  private easiest(): Branch {
    const taken = this.branches.map(({ guard }) => this.samples.truth(guard));
    const domains = this.remaining.map(({ domain }) => this.samples.truth(domain));
    const open = Array.from({ length: this.samples.count }, (_, i) => i).filter(
      (i) => !taken.some((truth) => truth[i]),
    );
    const sole = open.filter((i) => domains.reduce((right, truth) => right + Number(truth[i]), 0) === 1);
    let best = this.remaining
      .map((choice) => ({ guard: choice.domain, choice }))
      .reduce((a, b) => (size(b.guard) < size(a.guard) ? b : a));
    if (this.guesses <= 0) return best;
    this.remaining.forEach((choice, k) => {
      const [wanted, unwanted] = [sole.filter((i) => domains[k][i]), open.filter((i) => !domains[k][i])];
      const guard = this.guess(
        choice,
        wanted,
        unwanted,
        Math.min(size(best.guard), k < KNOBS.guards.thorough ? Infinity : KNOBS.guards.short),
      );
      if (guard) best = { guard, choice };
    });
    return best;
  }

  private guess(choice: Case, wanted: readonly number[], unwanted: readonly number[], limit: number): Term | undefined {
    if (unwanted.length === 0) return TRUE;
    if (wanted.length === 0) return limit > 1 && !this.kept.has(choice) ? FALSE : undefined;
    const literals = (this.literals.get(choice) ?? []).map((term) => ({ term, truth: this.samples.truth(term) }));
    const direct = separator(literals, wanted, unwanted, limit);
    if (direct && operatorName(direct) !== "or") return size(direct) < limit ? direct : undefined;
    const opposite = separator(literals, unwanted, wanted, direct ? size(direct) : limit);
    return [direct, opposite && negate(opposite)]
      .filter((guard) => guard !== undefined)
      .sort((a, b) => size(a) - size(b))
      .find((guard) => size(guard) < limit);
  }
}

/** A decision list over a complete cover, whose last guard is `true`. `ask` must assume the relation. */
export async function decisionList(cases: readonly Case[], inputs: readonly Variable[], ask: Ask): Promise<Branch[]> {
  if (cases.length === 1) return [{ guard: TRUE, choice: cases[0] }];
  // Among equally easy cases, people expect x before y.
  const rank = ({ outputs }: Case): number => [...outputs.values()].reduce((sum, term) => sum + term.id, 0);
  const planner = new Planner(
    cases.toSorted((a, b) => rank(a) - rank(b)),
    inputs,
    ask,
  );
  await planner.plan();
  return planner.branches;
}

/** `ite(guard, then, otherwise)`, where a test that `otherwise` repeats is made once. */
function factored(guard: Term, then: Term, otherwise: Term): Term {
  if (operatorName(otherwise) !== "ite") return ite(guard, then, otherwise);
  const [next, second, third] = operandsOf(otherwise);
  if (second === then) return ite(normalize(app("or", guard, next)), then, third);
  const tests = conjuncts(guard);
  const beyond = (shared: readonly Term[]): Term => and(tests.filter((test) => !shared.includes(test)));
  if (conjuncts(next).every((test) => tests.includes(test)))
    return ite(next, factored(beyond(conjuncts(next)), then, second), third);
  if (tests.includes(negate(next))) return ite(next, second, factored(beyond([negate(next)]), then, third));
  return ite(guard, then, otherwise);
}

/** One output of a decision list, as a term. */
export function decisionTerm(branches: readonly Branch[], output: Variable): Term {
  const valueIn = ({ choice }: Branch): Term => choice.outputs.get(output) as Term;
  const last = valueIn(branches[branches.length - 1]);
  return normalize(
    branches.slice(0, -1).reduceRight((rest, branch) => factored(branch.guard, valueIn(branch), rest), last),
  );
}
