// Solving Horn clauses that call no oracle: Spacer, Houdini, which feeds it, ICE and unrolling take turns on two cores.
import { withSolver, type Query, type Solver } from "../../../solver/solver.js";
import { race, sleep, within } from "../../../support/stop.js";
import type { SynthesisContext } from "../../problem.js";
import { Abstraction, FAMILIES, type Family } from "./abstraction.js";
import { Checker } from "./checker.js";
import { Sample } from "./examples.js";
import { featuresOf, type Features } from "./features.js";
import type { HornSystem, Lemma } from "./horn.js";
import { inductiveLemmas } from "./houdini.js";
import { TreeLearner } from "./ice.js";
import { spacer, type Finding } from "./spacer.js";
import { counterexample } from "./unrolling.js";

/** Most problems are solved before a second solver would have started. */
const SECOND_LANE_DELAY_MS = 400;
/** Each method's first turn. Its later turns double in length. */
const FIRST_TURN_MS = 1000;
/** With more parameters than this in all, Spacer is by far the likeliest to succeed, and keeps a core to itself. */
const FEW_PARAMETERS = 12;
/** Spacer gives no trace with its refutation, so unrolling gets this long to find one. */
const TRACE_MS = 300;

type Method = (solver: Solver, signal: AbortSignal) => Promise<Finding | undefined>;

interface Turn {
  readonly method: Method;
  readonly milliseconds: number;
}

export class Search {
  /** Lemmas that hold in every reachable state, and that the clauses preserve. */
  private facts: readonly Lemma[] = [];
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
    const { solvers, signal } = this.context;
    const parameters = this.features.reduce((count, features) => count + features.parameters.length, 0);
    const isLarge = parameters > FEW_PARAMETERS;
    const [plain, relational, ...byCases] = FAMILIES.map((family) => this.houdini(family));
    const turn = (method: Method, share = 1): Turn => ({ method, milliseconds: share * FIRST_TURN_MS });
    const queue = [
      turn(this.spacer({}), isLarge ? Infinity : 1),
      turn(plain, isLarge ? 2 : 1),
      turn(this.spacer({ "fp.spacer.global": true }), isLarge ? 4 : 1),
      ...[relational, ...byCases, this.ice()].map((method) => turn(method)),
      turn(this.unrolling(), 0.5),
    ];
    const serve = (lane: AbortSignal): Promise<Finding | undefined> =>
      withSolver(solvers, (solver) => inTurns(queue, solver, lane));
    const later = (lane: AbortSignal): Promise<void> => sleep(SECOND_LANE_DELAY_MS, lane);
    return race(signal, [serve, (lane) => later(lane).then(() => serve(lane))]);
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

  private spacer(parameters: Query["parameters"]): Method {
    return async (solver, signal) => {
      this.report(this.facts.length > 0 ? `Spacer, given ${this.facts.length} lemmas by Houdini` : "Spacer");
      const finding = await spacer(this.system, this.facts, parameters, solver, signal);
      if (finding?.kind !== "infeasible") return finding;
      return (await within(TRACE_MS, this.context.signal, (timed) => this.unrolling()(solver, timed))) ?? finding;
    };
  }

  private unrolling(): Method {
    return async (solver, signal) => {
      this.report("unrolling the clauses");
      const sample = await counterexample(this.system, solver, signal);
      return sample && { kind: "infeasible", trace: sample.trace() };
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
        if (!sample.labels()) return { kind: "infeasible", trace: sample.trace() };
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

/** Runs methods from the queue. One that runs out of time goes to the back, and one that gives up is dropped. */
async function inTurns(queue: Turn[], solver: Solver, signal: AbortSignal): Promise<Finding | undefined> {
  for (let turn = queue.shift(); turn; turn = queue.shift()) {
    const { method, milliseconds } = turn;
    const outcome = await within(milliseconds, signal, async (timed) => ({ finding: await method(solver, timed) }));
    if (outcome?.finding) return outcome.finding;
    if (!outcome) queue.push({ method, milliseconds: 2 * milliseconds });
  }
  return undefined;
}
