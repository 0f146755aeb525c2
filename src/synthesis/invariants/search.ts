// Solving Horn clauses that call no oracle: Spacer on one core, and on the other Houdini, which feeds Spacer, and ICE.
import { setTimeout as sleep } from "node:timers/promises";
import { withSolver, type Solver } from "../../solver/solver.js";
import { abortable, race, within } from "../../support/stop.js";
import type { SynthesisContext } from "../problem.js";
import { Abstraction, FAMILIES, type Family } from "./abstraction.js";
import { Checker } from "./checker.js";
import { Sample } from "./examples.js";
import { featuresOf, type Features } from "./features.js";
import type { HornSystem, Lemma } from "./horn.js";
import { inductiveLemmas } from "./houdini.js";
import { TreeLearner } from "./ice.js";
import { spacer, type Finding } from "./spacer.js";

/** Most problems are solved before a second solver would have started. */
const SECOND_LANE_DELAY_MS = 400;
/** Each method's first turn. Turns double in length. */
const FIRST_TURN_MS = 1000;

type Method = (solver: Solver, signal: AbortSignal) => Promise<Finding | undefined>;

export class Search {
  /** Lemmas that hold in every reachable state, and that the clauses preserve. */
  private facts: readonly Lemma[] = [];
  private knownFeatures?: readonly Features[];

  constructor(
    private readonly system: HornSystem,
    private readonly context: SynthesisContext,
    private readonly report: (text: string) => void,
  ) {}

  /** Undefined if every method has given up. */
  first(): Promise<Finding | undefined> {
    const { solvers, signal } = this.context;
    return race(signal, [
      (lane) => withSolver(solvers, (solver) => this.spacer({})(solver, lane)),
      async (lane) => {
        await abortable(sleep(SECOND_LANE_DELAY_MS, undefined, { ref: false }), lane);
        return withSolver(solvers, (solver) => this.inTurns(solver, lane));
      },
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

  private get features(): readonly Features[] {
    return (this.knownFeatures ??= featuresOf(this.system));
  }

  private async inTurns(solver: Solver, signal: AbortSignal): Promise<Finding | undefined> {
    const [plain, ...richer] = FAMILIES.map((family) => this.houdini(family));
    const methods = new Set([plain, this.spacer({ "fp.spacer.global": true }), ...richer, this.ice()]);
    for (let turn = FIRST_TURN_MS; methods.size > 0; turn *= 2) {
      for (const method of methods) {
        const outcome = await within(turn, signal, async (timed) => ({ finding: await method(solver, timed) }));
        if (outcome?.finding) return outcome.finding;
        if (outcome) methods.delete(method);
      }
    }
    return undefined;
  }

  private spacer(parameters: Record<string, boolean | number>): Method {
    return (solver, signal) => {
      this.report(this.facts.length > 0 ? `Spacer, given ${this.facts.length} lemmas by Houdini` : "Spacer");
      return spacer(this.system, this.facts, parameters, solver, signal);
    };
  }

  private houdini(family: Family): Method {
    const abstraction = new Abstraction(this.features, family);
    return async (solver, signal) => {
      const checker = new Checker(this.system, solver, signal);
      const lemmas = await inductiveLemmas(checker, abstraction, this.facts, (text) => this.report(`Houdini: ${text}`));
      if (!lemmas) return undefined;
      this.facts = lemmas;
      const conclusions = this.system.clauses.filter(({ head }) => !head);
      return (await checker.allHold(conclusions, lemmas)) ? { kind: "invariant", lemmas } : undefined;
    };
  }

  private ice(): Method {
    const sample = new Sample();
    const learner = new TreeLearner(this.features);
    return async (solver, signal) => {
      const checker = new Checker(this.system, solver, signal);
      for (;;) {
        if (!sample.labels()) return { kind: "infeasible", reason: sample.refutation() };
        this.report(`ICE: ${sample.describe()}`);
        const guess = await learner.learn(sample, signal);
        if (!guess) return undefined;
        const [lemmas, before] = [[...this.facts, ...guess], sample.examples.length];
        for (const clause of this.system.clauses) {
          const outcome = await checker.check(clause, lemmas, guess);
          if (outcome.kind === "unknown") return undefined;
          if (outcome.kind === "broken") sample.add(outcome.example);
        }
        if (sample.examples.length === before) return { kind: "invariant", lemmas };
      }
    };
  }
}
