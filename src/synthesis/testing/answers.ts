// Evaluating at many points, with the oracles asked in batches.
import type { OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import type { Question } from "../../smto/analysis/applications.js";
import type { Lookup } from "../../terms/evaluation/evaluate.js";

export interface Evaluated<Result> {
  /** Undefined if an oracle failed, if the budget of calls ran out, or if the theories leave the value open. */
  readonly result: Result | undefined;
  /** The questions that the evaluation put, whether or not they were answered. */
  readonly questions: readonly Question[];
  /** One of them had not been asked before. */
  readonly isNew: boolean;
}

/** Terms that are compiled with `lookup` can be evaluated through it. No answer is ever made up. */
export class Answers {
  private questions: Question[] = [];

  constructor(private readonly oracles: OracleFunctions) {}

  readonly lookup: Lookup = (symbol, inputs) => {
    const oracle = this.oracles.get(symbol);
    if (oracle) this.questions.push({ oracle, inputs: inputs.slice() });
    return oracle?.known(inputs);
  };

  /** How many new calls may still be made. */
  get allowance(): number {
    return Math.min(...[...this.oracles.values()].map((oracle) => oracle.allowance));
  }

  /** What the costliest oracle takes for one more call in a batch. */
  get millisecondsPerCall(): number {
    return Math.max(0, ...[...this.oracles.values()].map((oracle) => oracle.millisecondsPerCall ?? 0));
  }

  get lanes(): number {
    return Math.max(1, ...[...this.oracles.values()].map((oracle) => oracle.lanes));
  }

  /** From the answers that are stored. */
  recall<Result>(evaluate: () => Result | undefined, isNew = false): Evaluated<Result> {
    this.questions = [];
    const result = evaluate();
    return { result, questions: this.questions, isNew };
  }

  /** Asks what each evaluation needs, innermost first, for as long as the budget lasts. */
  async evaluate<Item, Result>(
    items: readonly Item[],
    evaluate: (item: Item) => Result | undefined,
    signal: AbortSignal,
  ): Promise<Evaluated<Result>[]> {
    const outcomes = items.map((item) => this.recall(() => evaluate(item)));
    for (let open = [...items.keys()]; ;) {
      const needs = open.flatMap((i) => {
        const question = outcomes[i].result === undefined ? outcomes[i].questions.find(isUnanswered) : undefined;
        return question && !question.oracle.failure(question.inputs) ? { i, question } : [];
      });
      const asked = needs.slice(0, Math.min(needs.length, this.allowance));
      if (asked.length === 0) return outcomes;
      await askAll(
        asked.map(({ question }) => question),
        signal,
      );
      for (const { i } of needs) outcomes[i] = this.recall(() => evaluate(items[i]), true);
      open = needs.map(({ i }) => i);
    }
  }
}

function isUnanswered({ oracle, inputs }: Question): boolean {
  return oracle.known(inputs) === undefined;
}

async function askAll(questions: readonly Question[], signal: AbortSignal): Promise<void> {
  for (const oracle of new Set<OracleFunction>(questions.map((question) => question.oracle))) {
    const batch = questions.flatMap((question) => (question.oracle === oracle ? [question.inputs] : []));
    await oracle.probe(batch, signal);
  }
}
