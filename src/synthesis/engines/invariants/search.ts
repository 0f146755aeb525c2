// Solving Horn clauses that call no oracle: Spacer, Houdini, which feeds it, ICE and unrolling take turns on two cores.
import { withSolver, type Query, type Solver } from "../../../solver/solver.js";
import { race, sleep, within } from "../../../support/stop.js";
import type { SynthesisContext } from "../../problem.js";
import { Checker } from "./checker.js";
import { Sample } from "./examples.js";
import type { Conjunct, HornSystem } from "./horn.js";
import { Abstraction, FAMILIES, type Family } from "./learners/abstraction.js";
import { featuresOf, type Features } from "./learners/features.js";
import { inductiveConjuncts } from "./learners/houdini.js";
import { TreeLearner } from "./learners/ice.js";
import { postconditions } from "./postconditions.js";
import { spacer, type Finding } from "./spacer.js";
import { counterexample } from "./unrolling.js";

const KNOBS = {
  /** Milliseconds. Easy problems are solved in this time by methods that need no Z3, so Spacer waits for it. */
  opening: 120,
  /** The opening unrolls the clauses this far. */
  openingDepth: 4,
  /** Milliseconds of each method's first turn. Its later turns double in length. */
  turn: 1000,
  /** With more parameters than this in all, Spacer is by far the likeliest to succeed, and keeps a core to itself. */
  fewParameters: 12,
  /** Spacer gives no trace with its refutation, so unrolling gets these milliseconds to find one. */
  trace: 300,
};

type Method = (solver: Solver, signal: AbortSignal) => Promise<Finding | undefined>;

interface Turn {
  readonly method: Method;
  readonly milliseconds: number;
}

export class Search {
  /** Conjuncts that hold in every reachable state, and that the clauses preserve. */
  private facts: readonly Conjunct[] = [];
  private readonly features: readonly Features[];

  constructor(
    private readonly system: HornSystem,
    private readonly context: SynthesisContext,
    private readonly report: (text: string) => void,
  ) {
    this.features = featuresOf(system);
  }

  /** Undefined if every method has given up. */
  first(): Promise<Finding | undefined> {
    const parameters = this.features.reduce((count, features) => count + features.parameters.length, 0);
    const isLarge = parameters > KNOBS.fewParameters;
    const [plain, relational, ...byCases] = FAMILIES.map((family) => this.houdini(family));
    const turn = (method: Method, share = 1): Turn => ({ method, milliseconds: share * KNOBS.turn });
    const opening = [this.postcondition(), plain, this.unrolling(KNOBS.openingDepth), relational].map((m) => turn(m));
    const queue = [
      turn(this.spacer({}), isLarge ? Infinity : 1),
      turn(this.spacer({ "fp.spacer.global": true }), isLarge ? 4 : 1),
      ...[...byCases, this.ice()].map((method) => turn(method)),
      turn(this.unrolling(), 0.5),
    ];
    const later = (lane: AbortSignal): Promise<void> => sleep(isLarge ? 0 : KNOBS.opening, lane);
    return race(this.context.signal, [
      async (lane) => (await this.inTurns(opening, queue, lane)) ?? this.inTurns(queue, queue, lane),
      (lane) => later(lane).then(() => this.inTurns(queue, queue, lane)),
    ]);
  }

  /** Other invariants, which may be smaller or suit a grammar better. Each method gets `turn` milliseconds. */
  async *others(turn: number): AsyncGenerator<Finding> {
    const { solvers, signal } = this.context;
    this.facts = [];
    for (const method of [...FAMILIES.slice(0, 2).map((family) => this.houdini(family)), this.ice()]) {
      const finding = await within(turn, signal, (timed) => withSolver(solvers, (solver) => method(solver, timed)));
      this.facts = [];
      if (finding) yield finding;
    }
  }

  /** Runs methods from the queue. One that runs out of time goes to the back of `later`, and one that gives up is dropped. */
  private async inTurns(queue: Turn[], later: Turn[], signal: AbortSignal): Promise<Finding | undefined> {
    for (let turn = queue.shift(); turn; turn = queue.shift()) {
      const { method, milliseconds } = turn;
      const outcome = await within(milliseconds, signal, (timed) =>
        withSolver(this.context.solvers, async (solver) => ({ finding: await method(solver, timed) })),
      );
      if (outcome?.finding) return outcome.finding;
      if (!outcome) later.push({ method, milliseconds: 2 * milliseconds });
    }
    return undefined;
  }

  /** What the clauses ask for may be inductive as it stands, or with the facts. It may have quantifiers. */
  private postcondition(): Method {
    return async (solver, signal) => {
      const invariant = [...this.facts, ...postconditions(this.system)];
      const holds = await new Checker(this.system, solver, signal).allHold(this.system.clauses, invariant);
      return holds ? { kind: "invariant", invariant } : undefined;
    };
  }

  private spacer(parameters: Query["parameters"]): Method {
    return async (solver, signal) => {
      this.report(this.facts.length > 0 ? `Spacer, given ${this.facts.length} conjuncts by Houdini` : "Spacer");
      const finding = await spacer(this.system, this.facts, parameters, solver, signal);
      if (finding?.kind !== "infeasible") return finding;
      return (await within(KNOBS.trace, this.context.signal, (timed) => this.unrolling()(solver, timed))) ?? finding;
    };
  }

  private unrolling(depth?: number): Method {
    return async (solver, signal) => {
      this.report("unrolling the clauses");
      const sample = await counterexample(this.system, solver, signal, depth);
      return sample && { kind: "infeasible", trace: sample.trace() };
    };
  }

  private houdini(family: Family): Method {
    const abstraction = new Abstraction(this.features, family);
    return async (solver, signal) => {
      const checker = new Checker(this.system, solver, signal);
      const invariant = await inductiveConjuncts(checker, abstraction, this.facts, (text) =>
        this.report(`Houdini: ${text}`),
      );
      if (!invariant) return undefined;
      this.facts = invariant;
      const conclusions = this.system.clauses.filter(({ head }) => !head);
      return (await checker.allHold(conclusions, invariant)) ? { kind: "invariant", invariant } : undefined;
    };
  }

  private ice(): Method {
    const sample = new Sample();
    const learner = new TreeLearner(this.features);
    return async (solver, signal) => {
      const checker = new Checker(this.system, solver, signal);
      for (;;) {
        if (!sample.labels()) return { kind: "infeasible", trace: sample.trace() };
        this.report(`ICE: ${sample.describe()}`);
        const guess = await learner.learn(sample, signal);
        if (!guess) return undefined;
        const [invariant, before] = [[...this.facts, ...guess], sample.examples.length];
        for (const clause of this.system.clauses) {
          const outcome = await checker.check(clause, invariant, guess);
          if (outcome.kind === "unknown") return undefined;
          if (outcome.kind === "broken") sample.add(outcome.example);
        }
        if (sample.examples.length === before) return { kind: "invariant", invariant };
      }
    };
  }
}
