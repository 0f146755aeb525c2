// Steering the solver's guesses towards inputs that are paid for or small, and learning more from each.
import { and, app, eq, int, or } from "../../terms/build.js";
import { signatureOf, type Sort } from "../../terms/sort.js";
import type { Term, Value } from "../../terms/term.js";
import { exposedApplications, inputTerms, takesFunctions, type Application } from "../analysis/applications.js";
import type { Consistency } from "../consistency.js";
import type { Exchange } from "../ground.js";
import type { Guess, Guide } from "../loop.js";
import type { SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { until } from "../search/scheduler.js";
import type { Search } from "../search/search.js";

const KNOBS = {
  /** A restricted query that takes longer is given up, as the plain one may be easier. */
  preferenceMilliseconds: 1000,
  /** The most stored answers that "paid inputs" chooses among, over all applications. */
  paidCases: 512,
  /** The first and the last bound on "small inputs". */
  bounds: { first: 8n, last: 2n ** 32n },
  /** The time and the calls for neighbours, in each round. */
  neighbours: { milliseconds: 10, most: 32 },
  /** A solver that may not make calls looks again once the methods' have doubled, and grown by this many. */
  callsBetweenChecks: 16,
};

/** A restriction to try before the plain query. */
interface Preference {
  readonly method: string;
  /** Undefined if it has nothing to suggest in this round. */
  condition(): Term | undefined;
  /** There was no model under the condition, or none was found in time. */
  failed(answer: Guess): void;
}

export class Steering implements Guide {
  private readonly preferences: readonly Preference[];

  constructor(
    private readonly relaxation: Relaxation,
    private readonly search: Search,
    private readonly context: SmtoContext,
  ) {
    const { formulas, problem } = relaxation;
    const applications = exposedApplications(formulas, problem.oracles).filter(
      ({ oracle, args }) =>
        !takesFunctions(oracle) && !relaxation.isDefined(oracle) && args.some((arg) => arg.kind !== "literal"),
    );
    // The optimum under a restriction is not the optimum.
    this.preferences = relaxation.incumbent ? [] : [paidInputs(applications), smallInputs(applications)];
  }

  async guess(): Promise<Guess> {
    const { relaxation, search } = this;
    const { scheduler, budget } = search;
    const { signal } = this.context;
    // While the methods have the oracles, the solver may yet refute the problem, or find a model that needs no call.
    while (!scheduler.admitsSolver) {
      const calls = budget.calls;
      relaxation.inherit();
      const early: Guess = (await this.preferred(this.preferences.slice(0, 1))) ?? (await relaxation.check(signal));
      if (early.kind === "unsat" || early.method) return early;
      await until(() => scheduler.admitsSolver || budget.calls > 2 * calls + KNOBS.callsBetweenChecks, signal);
    }
    relaxation.inherit();
    return (await this.preferred(this.preferences)) ?? relaxation.guess(signal);
  }

  /** A guess under the first of the preferences that has one, or a refutation that needs none of them. */
  private async preferred(preferences: readonly Preference[]): Promise<Guess | undefined> {
    for (const preference of preferences) {
      for (let condition = preference.condition(); condition; condition = preference.condition()) {
        const query = { assuming: [condition], timeoutMs: KNOBS.preferenceMilliseconds };
        const answer = await this.relaxation.check(this.context.signal, query);
        if (answer.kind === "sat") return { ...answer, method: preference.method };
        if (answer.kind === "unsat" && !answer.core.includes(condition)) return answer;
        preference.failed(answer);
      }
    }
    return undefined;
  }

  /** Asks cheap oracles about the neighbours of the inputs just guessed, where the solver would look next. */
  async refuted({ exchanges }: Consistency): Promise<void> {
    const { relaxation } = this;
    const { budget, scheduler } = this.search;
    const open = exchanges.filter(({ oracle }) => !takesFunctions(oracle) && !relaxation.isDefined(oracle));
    const affordable = Math.min(KNOBS.neighbours.milliseconds / (budget.cost ?? Infinity), KNOBS.neighbours.most);
    // An optimizing solver slows down sharply with each assumption.
    if (!budget.isCheap || open.length > affordable || relaxation.incumbent) return;
    const spent = { points: 0, calls: 0 };
    for (const exchange of open) {
      const batch = neighboursOf(exchange).slice(0, affordable / open.length);
      spent.points += batch.length;
      spent.calls += batch.filter((inputs) => exchange.oracle.known(inputs) === undefined).length;
      const outputs = await exchange.oracle.probe(batch, this.context.signal);
      const answers = outputs.flatMap((output, i) => (output === undefined ? [] : { inputs: batch[i], output }));
      relaxation.assume(exchange.oracle, answers);
    }
    scheduler.solverGuessed(spent.calls);
    if (spent.calls > 0) this.context.emit({ kind: "probes", method: "neighbours", ...spent });
  }
}

function neighboursOf({ oracle, inputs }: Exchange): Value[][] {
  const { parameters } = signatureOf(oracle.symbol.sort);
  const distances = Array.from({ length: KNOBS.neighbours.most }, (_, i) => i);
  return distances.flatMap((i) =>
    parameters.flatMap((sort, position) => {
      const value = nearby(inputs[position], sort, i);
      return value === undefined ? [] : [inputs.with(position, value)];
    }),
  );
}

function nearby(value: Value, sort: Sort, i: number): Value | undefined {
  if (sort.kind === "Int") return (value as bigint) + BigInt(i % 2 === 0 ? 1 + i / 2 : -(i + 1) / 2);
  return sort.kind === "BitVec" && i < sort.width ? (value as bigint) ^ (1n << BigInt(i)) : undefined;
}

/** Every application gets inputs whose answer is known, so the guess needs no call. Each failure doubles the wait. */
function paidInputs(applications: readonly Application[]): Preference {
  let [wait, backoff] = [0, 1];
  const isPaid = ({ oracle, args }: Application): Term =>
    or(
      oracle.assumptions.map(({ inputs }) => and(inputTerms({ oracle, inputs }).map((input, i) => eq(args[i], input)))),
    );
  return {
    method: "paid inputs",
    condition() {
      const counts = applications.map(({ oracle }) => oracle.assumptions.length);
      const cases = counts.reduce((a, b) => a + b, 0);
      if (cases === 0 || counts.includes(0) || cases > KNOBS.paidCases || wait-- > 0) return undefined;
      return and(applications.map(isPaid));
    },
    failed: () => void (wait = backoff *= 2),
  };
}

/** Integer inputs lie within a bound that grows, and are tried without negative values first. */
function smallInputs(applications: readonly Application[]): Preference {
  const args = [...new Set(applications.flatMap((application) => application.args))].filter(
    (arg) => arg.sort.kind === "Int" && arg.kind !== "literal",
  );
  let [bound, signed] = [KNOBS.bounds.first, false];
  return {
    method: "small inputs",
    condition() {
      if (args.length === 0 || bound > KNOBS.bounds.last) return undefined;
      return and(args.map((arg) => app("<=", int(signed ? -bound : 0n), arg, int(bound))));
    },
    failed({ kind }) {
      if (kind === "unknown") bound = KNOBS.bounds.last + 1n;
      else if (signed) bound *= bound < 4096n ? 4n : 64n;
      signed = !signed;
    },
  };
}
