// Running a loop whose body is a black box. Many runs advance in step, so that the oracles are asked in batches.
import type { OracleFunctions } from "../../../oracles/oracle.js";
import { Random } from "../../../support/random.js";
import { within, yieldControl } from "../../../support/stop.js";
import type { SynthFun } from "../../../terms/grammar.js";
import type { Value } from "../../../terms/term.js";
import { valueKey } from "../../../terms/values/values.js";
import type { SynthesisContext } from "../../problem.js";
import { Answers } from "../../testing/answers.js";
import type { Point } from "../../testing/premises/inputs.js";
import { stateOf, type Example, type State } from "./examples.js";
import { extrapolated } from "./extrapolation.js";
import type { HornSystem } from "./horn.js";
import { Transition } from "./transitions.js";

const KNOBS = {
  /** Bits of what a step chooses freely. */
  choice: 4,
  /** A run ends after so many steps in a row that lead to no new state. */
  idle: 3,
  /** Characters. A run ends once a state takes more to write, as the numbers of some loops explode. */
  state: 400,
  /** A simulation takes no more than this part of the calls and of the time that are left. */
  share: 1 / 3,
  /**
   * A run of at least `after` steps is extrapolated from its last `states`, by half its length and at `most` so many
   * steps, and the oracles are asked ahead. A wrong guess only wastes those calls.
   */
  ahead: { after: 64, states: 6, most: 2048 },
  /** The thread is yielded after so many steps. */
  slice: 32,
};

export interface Plan {
  readonly runs: number;
  readonly steps: number;
  readonly milliseconds: number;
  /** Of the numbers in initial states. */
  readonly bits: number;
  /** States that the runs should reach if they can. Initial states copy what they can from these. */
  readonly targets?: readonly State[];
}

/** A state that has been reached, or with no predicate the end of a run that breaks a clause. */
interface Visit {
  readonly predicate?: SynthFun;
  readonly values: readonly Value[];
  readonly before?: Visit;
  readonly transition: Transition;
  readonly point: Point;
}

interface Move {
  readonly before?: Visit;
  readonly transition: Transition;
  readonly point: Point;
}

export class Simulator {
  private readonly answers: Answers;
  private readonly transitions: readonly Transition[];
  private readonly random: Random;

  constructor(
    system: HornSystem,
    oracles: OracleFunctions,
    private readonly context: SynthesisContext,
  ) {
    this.answers = new Answers(oracles);
    this.transitions = Transition.allOf(system, oracles, this.answers);
    this.random = new Random(context.seed);
  }

  /** The first `kept` steps of the runs, or else the whole of one run that ends in a state which is ruled out. */
  async run(plan: Plan, kept: number): Promise<{ examples: Example[]; timedOut: boolean }> {
    const visits: Visit[] = [];
    const time = Math.min(plan.milliseconds, (this.context.deadline - performance.now()) * KNOBS.share);
    const ending = await within(time, this.context.signal, async (signal) => ({
      broken: await this.explore(plan, visits, kept, signal),
    }));
    const run: Visit[] = [];
    for (let visit = ending?.broken; visit; visit = visit.before) run.push(visit);
    return { examples: (run.length > 0 ? run.reverse() : visits.slice(0, kept)).map(exampleOf), timedOut: !ending };
  }

  private async explore(plan: Plan, visits: Visit[], kept: number, signal: AbortSignal): Promise<Visit | undefined> {
    const { allowance } = this.answers;
    const reserve = allowance < Infinity ? allowance * (1 - KNOBS.share) : 0;
    const seen = new Set<string>();
    const isNew = ({ predicate, values }: Visit): boolean => {
      const key = `${predicate?.symbol.id} ${values.map(valueKey).join()}`;
      return key.length <= KNOBS.state && !seen.has(key) && Boolean(seen.add(key));
    };
    const starts = Array.from({ length: plan.runs }, (_, k) => this.start(plan, k)).flat();
    let runs = (await this.take(starts, signal)).filter(isNew).map((visit) => ({ visit, idle: 0 }));
    for (
      let step = 0, due = KNOBS.ahead.after;
      step < plan.steps && runs.length > 0 && this.answers.allowance > reserve;
      step++
    ) {
      if (visits.length < kept) visits.push(...runs.flatMap(({ visit, idle }) => (idle === 0 ? visit : [])));
      if (step % KNOBS.slice === 0) await yieldControl(signal);
      if (step === due) {
        const steps = Math.min(step >> 1, KNOBS.ahead.most);
        const guesses = runs.flatMap(({ visit }) => movesAhead(visit, steps));
        if (guesses.length < this.answers.allowance - reserve) await this.take(guesses, signal);
        due += steps;
      }
      const reached = await this.take(
        runs.flatMap(({ visit }) => this.movesFrom(visit)),
        signal,
      );
      const broken = reached.find(({ predicate }) => !predicate);
      if (broken) return broken;
      runs = runs.flatMap(({ visit, idle }) => {
        const options = reached.filter(({ before }) => before === visit);
        const first = this.random.below(options.length);
        const next = [...options.slice(first), ...options.slice(0, first)].find(isNew);
        return next ? { visit: next, idle: 0 } : idle < KNOBS.idle ? { visit, idle: idle + 1 } : [];
      });
    }
    return undefined;
  }

  /** The runs start from ever larger numbers. */
  private start({ runs, bits: most, targets = [] }: Plan, k: number): Move[] {
    const { random } = this;
    const initial = this.transitions.filter(({ from, to }) => !from && to);
    if (initial.length === 0) return [];
    const transition = initial[k % initial.length];
    const { inputs, next } = transition;
    const bits = 2 + Math.floor(((most - 1) * k) / runs);
    const [point, fixed] = [inputs.draw(random, bits), [] as number[]];
    const target = targets.at(k % targets.length);
    for (const [i, variable] of inputs.variables.entries()) {
      const values = target?.predicate === transition.to ? target!.values.filter((_, j) => next[j] === variable) : [];
      if (values.length > 0) point[fixed[fixed.push(i) - 1]] = values[Math.floor(k / targets.length) % values.length];
    }
    const repaired = inputs.repaired(point, random, bits, fixed);
    return repaired ? [{ transition, point: repaired }] : [];
  }

  private movesFrom(before: Visit): Move[] {
    const { random } = this;
    return this.transitions.flatMap((transition) => {
      if (transition.from !== before.predicate) return [];
      const { inputs } = transition;
      const point = inputs.repaired(inputs.draw(random, KNOBS.choice, before.values), random, KNOBS.choice);
      return point ? { before, transition, point } : [];
    });
  }

  private async take(moves: readonly Move[], signal: AbortSignal): Promise<Visit[]> {
    const outcomes = await this.answers.evaluate(moves, ({ transition, point }) => transition.take(point), signal);
    return moves.flatMap((move, i) => {
      const values = outcomes[i].result;
      return values ? { ...move, predicate: move.transition.to, values } : [];
    });
  }
}

/** The moves that are likely to follow, with the last one's choices, for as long as its guard holds. */
function movesAhead(last: Visit, count: number): Move[] {
  const { transition, point, values } = last;
  const states: (readonly Value[])[] = [];
  for (let visit: Visit | undefined = last; states.length < KNOBS.ahead.states; visit = visit.before) {
    if (visit?.transition !== transition) return [];
    states.unshift(visit.values);
  }
  const points = [values, ...extrapolated(states, count - 1)].map((state) => [...state, ...point.slice(state.length)]);
  const blocked = points.findIndex((each) => !transition.inputs.admits(each));
  return points.slice(0, blocked < 0 ? count : blocked).map((each) => ({ transition, point: each }));
}

function exampleOf({ predicate, values, before, transition, point }: Visit): Example {
  return {
    premises: before?.predicate ? [stateOf(before.predicate, before.values)] : [],
    head: predicate && stateOf(predicate, values),
    point: transition.substitution(point),
  };
}
