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
import type { Spending } from "./spending.js";

/** A restricted query can be harder than the plain one, so it gets a time limit. */
const PREFERENCE_MILLISECONDS = 1000;
const MAX_PAID_CASES = 512;
const FIRST_BOUND = 8n;
const LAST_BOUND = 2n ** 32n;
/** For each round. */
const NEIGHBOURS = { milliseconds: 10, most: 32 };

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
    private readonly spending: Spending,
    private readonly context: SmtoContext,
  ) {
    const { formulas, problem } = relaxation;
    const applications = exposedApplications(formulas, problem.oracles).filter(
      ({ oracle, args }) =>
        !takesFunctions(oracle) && !relaxation.isDefined(oracle) && args.some((arg) => arg.kind !== "literal"),
    );
    // The optimum under a restriction is not the optimum.
    this.preferences = problem.objectives?.length ? [] : [paidInputs(applications), smallInputs(applications)];
  }

  async guess(): Promise<Guess> {
    const { relaxation, spending } = this;
    const { signal } = this.context;
    // The solver may yet refute the problem while a search has the oracles to itself.
    const early = spending.isOpening ? await relaxation.check(signal) : undefined;
    if (early?.kind === "unsat") return early;
    await spending.afterOpening(signal);
    relaxation.inherit();

    for (const preference of this.preferences) {
      for (let condition = preference.condition(); condition; condition = preference.condition()) {
        const answer = await relaxation.check(signal, { assuming: [condition], timeoutMs: PREFERENCE_MILLISECONDS });
        if (answer.kind === "sat") return { ...answer, method: preference.method };
        if (answer.kind === "unsat" && !answer.core.includes(condition)) return answer;
        preference.failed(answer);
      }
    }
    return relaxation.check(signal);
  }

  /** Asks cheap oracles about the neighbours of the inputs just guessed, where the solver would look next. */
  async refuted({ exchanges }: Consistency): Promise<void> {
    const { relaxation, spending } = this;
    const open = exchanges.filter(({ oracle }) => !takesFunctions(oracle) && !relaxation.isDefined(oracle));
    const affordable = Math.min(NEIGHBOURS.milliseconds / (spending.cost ?? Infinity), NEIGHBOURS.most);
    // An optimizing solver slows down sharply with each assumption.
    if (!spending.isCheap || open.length > affordable || relaxation.problem.objectives?.length) return;
    const spent = { points: 0, calls: 0 };
    for (const exchange of open) {
      const batch = neighboursOf(exchange).slice(0, affordable / open.length);
      spent.points += batch.length;
      spent.calls += batch.filter((inputs) => exchange.oracle.known(inputs) === undefined).length;
      const outputs = await exchange.oracle.probe(batch, this.context.signal);
      const answers = outputs.flatMap((output, i) => (output === undefined ? [] : { inputs: batch[i], output }));
      relaxation.assume(exchange.oracle, answers);
    }
    if (spent.calls > 0) this.context.emit({ kind: "probes", method: "neighbours", ...spent });
  }
}

function neighboursOf({ oracle, inputs }: Exchange): Value[][] {
  const { parameters } = signatureOf(oracle.symbol.sort);
  const distances = Array.from({ length: NEIGHBOURS.most }, (_, i) => i);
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
      if (cases === 0 || counts.includes(0) || cases > MAX_PAID_CASES || wait-- > 0) return undefined;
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
  let [bound, signed] = [FIRST_BOUND, false];
  return {
    method: "small inputs",
    condition() {
      if (args.length === 0 || bound > LAST_BOUND) return undefined;
      return and(args.map((arg) => app("<=", int(signed ? -bound : 0n), arg, int(bound))));
    },
    failed({ kind }) {
      if (kind === "unknown") bound = LAST_BOUND + 1n;
      else if (signed) bound *= bound < 4096n ? 4n : 64n;
      signed = !signed;
    },
  };
}
