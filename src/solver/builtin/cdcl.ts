// Conflict-driven clause learning under assumptions, with a theory. Literal 2v says that variable v holds, and 2v + 1
// that it does not.
import { KNOBS, OutOfReach } from "./knobs.js";
import { DecisionQueue } from "./queue.js";

export type Literal = number;
export const TRUE_LITERAL: Literal = 0;
export const FALSE_LITERAL: Literal = 1;

export interface Theory {
  /** Takes in the literal at this place of the trail. The result is a set of true literals that cannot all hold. */
  assert(literal: Literal, position: number): Literal[] | undefined;
  /** As `assert`, for all the literals together. */
  check(): Literal[] | undefined;
  /** Forgets the literals from this place of the trail on. */
  backtrack(position: number): void;
  /** Whether the variable is an atom that holds in the theory's present model. */
  phase(variable: number): boolean | undefined;
  /** A new atom that must be decided before the present model is one. */
  split(): Literal | undefined;
}

/** With "unsat" come the assumptions that were needed. */
export type Outcome = { readonly kind: "sat" } | { readonly kind: "unsat"; readonly core: readonly Literal[] };

export class Cdcl {
  /** By literal: 1 if it is true, -1 if it is false, and otherwise 0. */
  readonly values: number[] = [];
  private readonly watches: Literal[][][] = [];
  private readonly levels: number[] = [];
  /** The clause that implied each variable, whose literal comes first in it. */
  private readonly reasons: (Literal[] | undefined)[] = [];
  private readonly phases: boolean[] = [];
  private readonly trail: Literal[] = [];
  /** Where on the trail each decision level starts. */
  private readonly starts: number[] = [];
  private propagated = 0;
  private queue = new DecisionQueue([]);

  constructor(
    private readonly theory: Theory,
    private readonly effort: { steps: number },
  ) {
    this.assign(this.variable());
  }

  get size(): number {
    return this.levels.length;
  }

  variable(): Literal {
    if (this.size >= KNOBS.variables) throw new OutOfReach();
    this.values.push(0, 0);
    this.watches.push([], []);
    this.reasons.push(undefined);
    this.phases.push(false);
    return 2 * (this.levels.push(0) - 1);
  }

  /** Clauses define new variables or are valid in the theory, so that they never conflict without an assumption. */
  add(literals: readonly Literal[]): void {
    this.backtrack(0);
    const clause: Literal[] = [];
    for (const literal of literals) {
      if (this.values[literal] > 0 || clause.includes(literal ^ 1)) return;
      if (this.values[literal] === 0 && !clause.includes(literal)) clause.push(literal);
    }
    if (clause.length === 0) throw new OutOfReach();
    if (clause.length === 1) this.assign(clause[0]);
    else this.watch(clause);
  }

  /** Decides only the `relevant` variables, the last of them first. It yields after each slice of effort. */
  *solve(assumptions: readonly Literal[], relevant: readonly number[]): Generator<void, Outcome> {
    this.backtrack(0);
    this.queue = new DecisionQueue(relevant);
    for (let interval = KNOBS.restart.first, conflicts = 0, pause = this.effort.steps + KNOBS.slice; ;) {
      if (this.effort.steps > pause) {
        yield;
        pause = this.effort.steps + KNOBS.slice;
      }
      const conflict = this.propagate();
      if (conflict) {
        this.learn(conflict);
        if (++conflicts < interval) continue;
        [conflicts, interval] = [0, interval * KNOBS.restart.growth];
        this.backtrack(0);
        continue;
      }
      const next = assumptions[this.starts.length] ?? this.decision() ?? this.split();
      if (next === undefined) return { kind: "sat" };
      if (this.values[next] < 0) return { kind: "unsat", core: this.assumptionsAgainst(next) };
      this.starts.push(this.trail.length);
      if (this.values[next] === 0) this.assign(next);
    }
  }

  private decision(): Literal | undefined {
    const variable = this.queue.first(this.values);
    return variable < 0 ? undefined : 2 * variable + ((this.theory.phase(variable) ?? this.phases[variable]) ? 0 : 1);
  }

  private split(): Literal | undefined {
    const literal = this.theory.split();
    if (literal !== undefined) this.queue.push(literal >> 1);
    return literal;
  }

  private watch(clause: Literal[]): void {
    this.watches[clause[0]].push(clause);
    this.watches[clause[1]].push(clause);
  }

  private assign(literal: Literal, reason?: Literal[]): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.starts.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  private backtrack(level: number): void {
    if (this.starts.length <= level) return;
    const start = this.starts[level];
    while (this.trail.length > start) {
      const literal = this.trail.pop() as Literal;
      this.values[literal] = this.values[literal ^ 1] = 0;
      this.phases[literal >> 1] = (literal & 1) === 0;
      this.queue.unassigned(literal >> 1);
    }
    this.starts.length = level;
    this.propagated = Math.min(this.propagated, start);
    this.theory.backtrack(start);
  }

  /** A clause that is false, if propagation or the theory finds one. */
  private propagate(): Literal[] | undefined {
    let clash: Literal[] | undefined;
    while (!clash && this.propagated < this.trail.length) {
      const literal = this.trail[this.propagated];
      const conflict = this.visitWatches(literal ^ 1);
      if (conflict) return conflict;
      clash = this.theory.assert(literal, this.propagated);
      if (!clash) this.propagated++;
    }
    return (clash ?? this.theory.check())?.map((literal) => literal ^ 1);
  }

  private visitWatches(falsified: Literal): Literal[] | undefined {
    const { values } = this;
    const clauses = this.watches[falsified];
    this.effort.steps += 4 + 2 * clauses.length;
    for (let i = clauses.length - 1; i >= 0; i--) {
      const clause = clauses[i];
      const other = clause[0] ^ clause[1] ^ falsified;
      if (values[other] > 0) continue;
      let k = 2;
      while (k < clause.length && values[clause[k]] < 0) k++;
      clause[0] = other;
      clause[1] = k < clause.length ? clause[k] : falsified;
      if (k < clause.length) {
        clause[k] = falsified;
        this.watches[clause[1]].push(clause);
        clauses[i] = clauses[clauses.length - 1];
        clauses.pop();
      } else if (values[other] < 0) return clause;
      else this.assign(other, clause);
    }
    return undefined;
  }

  /** Resolves the conflict back to its first unique implication point, and jumps to where the result implies that. */
  private learn(conflict: readonly Literal[]): void {
    const { levels, trail } = this;
    const levelOf = (clause: readonly Literal[]): number =>
      clause.reduce((most, l) => Math.max(most, levels[l >> 1]), 0);
    const level = levelOf(conflict);
    if (level === 0) throw new OutOfReach();
    const seen = new Set<number>();
    const earlier: Literal[] = [];
    let position = trail.length;
    for (let clause = conflict, open = 0; ; clause = this.reasons[trail[position] >> 1] as Literal[]) {
      for (const literal of clause) {
        if (levels[literal >> 1] === 0 || seen.size === seen.add(literal >> 1).size) continue;
        if (levels[literal >> 1] === level) open++;
        else earlier.push(literal);
      }
      while (!seen.has(trail[--position] >> 1));
      if (--open === 0) break;
    }
    const isImplied = (literal: Literal): boolean =>
      this.reasons[literal >> 1]?.every((other) => seen.has(other >> 1) || levels[other >> 1] === 0) === true;
    const rest = earlier.filter((literal) => !isImplied(literal)).sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    const learnt = [trail[position] ^ 1, ...rest];
    this.effort.steps += 20 * seen.size;
    this.backtrack(levelOf(rest));
    this.queue.promote(seen);
    if (rest.length > 0) this.watch(learnt);
    this.assign(learnt[0], learnt);
  }

  /** A failed assumption, and those that imply its negation. */
  private assumptionsAgainst(failed: Literal): Literal[] {
    const core = [failed];
    const needed = new Set([failed >> 1]);
    for (const variable of needed) {
      if (this.levels[variable] === 0) continue;
      const reason = this.reasons[variable];
      if (!reason) core.push(2 * variable + (this.values[2 * variable] > 0 ? 0 : 1));
      for (const literal of reason ?? []) needed.add(literal >> 1);
    }
    return core;
  }
}
