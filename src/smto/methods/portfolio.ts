// The methods of the catalogue at work on one search.
import { scoped, Stopped } from "../../support/stop.js";
import type { Sat, SmtoAnswer } from "../problem.js";
import { Prober } from "../search/prober.js";
import type { Search } from "../search/search.js";
import { methods } from "./catalogue.js";
import type { Entry, Exhaustion, Method } from "./method.js";

/** A model, a proof that there is none, or undefined from a method that has given up. */
type Outcome = Sat | Exhaustion | undefined;

export class Portfolio {
  private readonly methods: readonly Method[];

  constructor(private readonly search: Search) {
    this.methods = methods.filter((method) => method.takesPlainProblems || !search.isPlain);
  }

  /** One for each method that suits the problem. */
  entrants(): ((signal: AbortSignal) => Promise<Outcome>)[] {
    return this.methods.flatMap((method) => {
      const entry = method.enter(this.search);
      return entry ? (signal: AbortSignal) => this.run(method, entry, signal) : [];
    });
  }

  /** The answer, with its model made simpler by each method that knows how, unless more than evaluation supports it. */
  async shrink(answer: SmtoAnswer): Promise<SmtoAnswer> {
    const { search } = this;
    if (answer.kind !== "sat" || search.incumbent || answer.choices || answer.lemmas) return answer;
    search.accept(answer, []);
    search.scheduler.solverGaveUp();
    const current = (): Sat => search.found ?? answer;
    try {
      for (const method of this.methods.filter((method) => method.shrink)) {
        const prober = new Prober("shrinking", search, { opening: 0, share: 1 }, search.context.signal);
        await prober.during(async () => method.shrink?.(current().model, prober));
      }
    } catch (error) {
      if (!(error instanceof Stopped && error.why === "oracle-budget")) throw error;
    }
    return current();
  }

  /** The prober cancels the method as soon as one of its guesses is a model. */
  private run({ name }: Method, entry: Entry, parent: AbortSignal): Promise<Outcome> {
    const { search } = this;
    return scoped(parent, async (signal, cancel) => {
      const prober = new Prober(name, search, entry, signal, cancel);
      try {
        return (await prober.during(() => entry.run(prober))) ?? undefined;
      } catch (error) {
        if (error instanceof Stopped && search.found) return search.found;
        throw error;
      }
    });
  }
}
