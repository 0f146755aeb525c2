import type { Objective } from "../../solver/solver.js";
import { app } from "../../terms/build.js";
import { termValue, TRUE, type Term, type Value } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";
import type { Sat } from "../problem.js";

export interface Valued {
  readonly answer: Sat;
  /** Those of all the objectives, in its model. */
  readonly values: readonly Term[];
}

/** The best model so far for one of a problem's objectives. The solver and the methods all try to beat it. */
export class Incumbent {
  best?: Valued;

  constructor(
    readonly objectives: readonly Objective[],
    readonly position: number,
    private readonly onImprovement: (best: Valued) => void,
  ) {}

  get objective(): Objective {
    return this.objectives[this.position];
  }

  get value(): Term | undefined {
    return this.best?.values[this.position];
  }

  /** The condition for beating it. */
  get bound(): Term {
    return this.value ? beats(this.objective, this.value) : TRUE;
  }

  isBeatenBy(value: Value): boolean {
    if (!this.value) return true;
    const order = compare(value, termValue(this.value));
    return this.objective.goal === "minimize" ? order < 0 : order > 0;
  }

  /** Keeps the model if it is better, and tells whether it was. */
  offer(answer: Sat, values: readonly Term[]): boolean {
    if (!this.isBeatenBy(termValue(values[this.position]))) return false;
    this.replace(answer, values);
    return true;
  }

  replace(answer: Sat, values: readonly Term[]): void {
    this.best = { answer, values };
    this.onImprovement(this.best);
  }
}

/** NaN if either is a number that only a solver knows, such as a root. */
function compare(a: Value, b: Value): number {
  if (typeof a === "bigint" && typeof b === "bigint") return Number(a - b);
  return a instanceof Rational && b instanceof Rational ? a.compare(b) : NaN;
}

/** The condition that the objective is better than `value`. Bit-vectors are unsigned. */
export function beats({ goal, term }: Objective, value: Term): Term {
  const [low, high] = goal === "minimize" ? [term, value] : [value, term];
  return app(term.sort.kind === "BitVec" ? "bvult" : "<", low, high);
}
