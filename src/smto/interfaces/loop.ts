// SMTO outside the definitional fragment: interfaces that generate assumptions A and constraints B of any form.
import type { OracleCall } from "../../oracles/oracle.js";
import { and, implies, not } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { printTerm } from "../../terms/printing/print.js";
import { TRUE, type Substitution, type Term } from "../../terms/term.js";
import { groundOracles } from "../ground.js";
import type { SmtoAnswer, SmtoContext, SmtoProblem } from "../problem.js";
import { consult, inferInputs } from "./consult.js";

export type Definitional = (problem: SmtoProblem, context: SmtoContext) => Promise<SmtoAnswer>;

/** Unsat if ∃f. ∃θ. A ∧ ρ ∧ B is unsatisfiable. Sat, for as long as B does not grow, if ∃f. ∀θ. A ⇒ ρ ∧ B. */
export async function solveFree(problem: SmtoProblem, context: SmtoContext, solve: Definitional): Promise<SmtoAnswer> {
  const dialogue = new Dialogue(problem, context, solve);
  for (;;) {
    const guess = await dialogue.guess();
    if (guess.kind === "unsat") return dialogue.refuted();
    if (guess.kind === "unknown") return guess;

    const calls = await dialogue.consultAll(guess.model);
    const model = dialogue.without(guess.model);
    const rival = (await dialogue.holdsIn(guess.model)) ? await dialogue.challenge(model) : undefined;
    if (rival?.kind === "sat") calls.push(...(await dialogue.consultAll(new Map([...model, ...rival.model]))));
    context.emit({ kind: "guess", method: "solver", model, calls, consistent: rival?.kind === "unsat" });
    if (rival?.kind === "unknown") return rival;
    if (rival?.kind === "unsat") {
      const lemmas = [...new Set([...(guess.lemmas ?? []), ...rival.lemmas])];
      return { ...guess, model, lemmas, provisional: true };
    }
    await context.nextRound();
  }
}

class Dialogue {
  private readonly generated = { assumption: new Set<Term>(), constraint: new Set<Term>() };
  /** Values of the universals that have defeated a guess. They steer later guesses, and support no verdict. */
  private readonly rivals: Substitution[] = [];
  /** The generated formulas that the last guess was made under. */
  private respected = new Set<Term>();

  constructor(
    private readonly problem: SmtoProblem,
    private readonly context: SmtoContext,
    private readonly definitional: Definitional,
  ) {}

  guess(): Promise<SmtoAnswer> {
    this.respected = new Set(this.formulas);
    const instances = this.rivals.map((rival) => reduce(this.claim, rival));
    const { assertions, tracked, objectives, priority, previous } = this.problem;
    return this.solve({
      assertions: [...assertions, ...this.formulas, ...instances],
      tracked,
      objectives,
      priority,
      previous,
    });
  }

  async consultAll(model: Substitution): Promise<OracleCall[]> {
    const { interfaces = [], assertions, tracked = [], oracles } = this.problem;
    const calls: OracleCall[] = [];
    for (const oracle of interfaces) {
      const terms = [...assertions, ...tracked, ...this.generated.constraint];
      for (const inputs of inferInputs(oracle, terms, model, oracles)) {
        const response = await consult(oracle, inputs, this.context.signal);
        const generated = oracle.generates === "assumption" ? this.generated.assumption : this.generated.constraint;
        for (const formula of response.formulas) generated.add(formula);
        calls.push(...response.calls);
      }
    }
    return calls;
  }

  /** Whether the last guess satisfies what has been generated since. If that is in doubt, the next guess will. */
  async holdsIn(model: Substitution): Promise<boolean> {
    const news = and(this.formulas.filter((formula) => !this.respected.has(formula)));
    return (await groundOracles(news, model, this.problem.oracles, this.context.signal)).term === TRUE;
  }

  /** Looks for values of the universals that the assumptions allow and under which the model fails. */
  async challenge(model: Substitution): Promise<SmtoAnswer> {
    if (!this.problem.universals?.length) return { kind: "unsat", lemmas: [] };
    const answer = await this.solve({ assertions: [reduce(not(this.claim), model)] });
    if (answer.kind !== "sat") return answer;
    if (answer.choices) return { kind: "unknown", reason: "the model depends on a value that the theories leave open" };
    this.rivals.push(answer.model);
    return answer;
  }

  without(model: Substitution): Substitution {
    return new Map([...model].filter(([symbol]) => !this.problem.universals?.includes(symbol)));
  }

  /** The verdict once there is no guess left. */
  async refuted(): Promise<SmtoAnswer> {
    const alone = await this.solve({ assertions: [], tracked: [...this.generated.assumption] });
    if (alone.kind === "unsat") {
      const culprits = (alone.core?.tracked ?? []).map((term) => printTerm(term)).join(", ");
      return {
        kind: "unknown",
        reason: `the oracles' assumptions contradict each other: ${culprits}`,
        hint: "Under contradictory assumptions a problem is both sat and unsat. Check the oracles and their generators.",
      };
    }
    const { assertions, tracked } = this.problem;
    const answer = await this.solve({ assertions, tracked: [...(tracked ?? []), ...this.formulas] });
    if (answer.kind === "unknown") return answer;
    if (answer.kind === "sat") {
      return {
        kind: "unknown",
        reason: "the oracles' assumptions neither refute the assertions nor make any model certain",
        hint: "The assertions depend on something that no oracle has spoken of.",
      };
    }
    const used = answer.core?.tracked ?? [];
    const assumptions = [...used.filter((term) => !tracked?.includes(term)), ...(answer.core?.assumptions ?? [])];
    return { ...answer, core: tracked && { tracked: used.filter((term) => tracked.includes(term)), assumptions } };
  }

  private get formulas(): Term[] {
    return [...this.generated.assumption, ...this.generated.constraint];
  }

  /** A ⇒ ρ ∧ B. */
  private get claim(): Term {
    const { assertions, tracked = [] } = this.problem;
    return implies(and(this.generated.assumption), and([...assertions, ...tracked, ...this.generated.constraint]));
  }

  /** The rounds that people see are this loop's, so the inner loop shows only guesses that involve its own oracles. */
  private solve(part: Omit<SmtoProblem, "oracles">): Promise<SmtoAnswer> {
    const { oracles, lemmas } = this.problem;
    const emit: SmtoContext["emit"] = (event) => {
      if (event.kind === "probes" || event.calls.length > 0) this.context.emit(event);
    };
    return this.definitional({ ...part, oracles, lemmas }, { ...this.context, emit, keep: undefined });
  }
}
