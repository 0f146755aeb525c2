import type { OracleCall, OracleFunctions } from "../oracles/oracle.js";
import { Diagnostic } from "../support/diagnostic.js";
import { and, not, or } from "../terms/build.js";
import { reduce } from "../terms/evaluation/evaluate.js";
import { FALSE, isApply, TRUE, type Substitution, type Term, type Value, type Variable } from "../terms/term.js";
import { children, fold, subterms } from "../terms/traverse.js";
import { inputTerms, outputTerm, questionTerm, type Question } from "./analysis/applications.js";

/** An answer that an evaluation used. */
export interface Exchange extends Question {
  readonly output: Value;
  readonly reused: boolean;
}

export interface Failure extends Question {
  readonly error: Diagnostic;
}

export function callOf(exchange: Exchange): OracleCall {
  const { oracle, output, reused } = exchange;
  return { oracle: oracle.symbol.name, inputs: inputTerms(exchange), outputs: [outputTerm(oracle, output)], reused };
}

/** A call that gave no output. */
export function failedCall(question: Question): OracleCall {
  return { oracle: question.oracle.symbol.name, inputs: inputTerms(question), outputs: [], reused: false };
}

/**
 * Partial evaluation that asks the oracles as it goes: the inner loop of Algorithm 1. Innermost applications
 * are asked first, and none is asked once the result no longer depends on it.
 */
export class Grounder {
  /** The inputs on which an oracle failed. Their applications stay in the result. */
  readonly failures: Failure[] = [];
  private readonly used = new Map<Term, Exchange>();
  private readonly refused = new Set<Term>();

  constructor(
    private readonly oracles: OracleFunctions,
    private readonly signal: AbortSignal,
  ) {}

  get exchanges(): Exchange[] {
    return [...this.used.values()];
  }

  get calls(): OracleCall[] {
    return this.exchanges.map(callOf);
  }

  async ground(term: Term, model: Substitution): Promise<Term> {
    for (;;) {
      const open: Question[] = [];
      term = reduce(term, model, (symbol, inputs) => this.lookup(symbol, inputs, open));
      if (open.length === 0 || term.kind === "literal") return term;
      if (isApply(term, "not")) return not(await this.ground(term.args[0], model));
      if (isApply(term, "and")) return and(await this.groundUntil(FALSE, term.args, model));
      if (isApply(term, "or")) return or(await this.groundUntil(TRUE, term.args, model));
      const questions = this.needed(open, term);
      if (questions.length === 0) return term;
      await Promise.all(questions.map((question) => this.ask(question)));
    }
  }

  /** Taking the operands one at a time keeps the work linear in the size of a long conjunction. */
  private async groundUntil(decisive: Term, operands: readonly Term[], model: Substitution): Promise<Term[]> {
    const results: Term[] = [];
    for (const operand of operands) {
      results.push(await this.ground(operand, model));
      if (results.at(-1) === decisive) break;
    }
    return results;
  }

  /**
   * The questions whose answers are needed whatever the others say, as in (+ (θ 1) (θ 2)), or else the first that may be.
   * One that was met on the way may have dropped out since, as in (and (θ 1) false).
   */
  private needed(open: readonly Question[], residue: Term): Question[] {
    const questions = new Map(open.map((question) => [questionTerm(question), question]));
    const strict = new Map<Term, null>();
    fold(residue, () => null, strict, strictOperands);
    const certain = [...strict.keys()].flatMap((term) => questions.get(term) ?? []);
    if (certain.length > 0) return certain;
    const remaining = subterms(residue);
    if (remaining.some((term) => term.kind === "defined")) return open.slice(0, 1);
    return remaining.flatMap((term) => questions.get(term) ?? []).slice(0, 1);
  }

  private lookup(symbol: Variable, inputs: Value[], open: Question[]): Value | undefined {
    const oracle = this.oracles.get(symbol);
    if (!oracle) return undefined;
    const output = oracle.known(inputs);
    const key = questionTerm({ oracle, inputs });
    if (output === undefined && !this.refused.has(key)) open.push({ oracle, inputs });
    if (output !== undefined && !this.used.has(key)) this.used.set(key, { oracle, inputs, output, reused: true });
    return output;
  }

  private async ask(question: Question): Promise<void> {
    const { oracle, inputs } = question;
    const reused = oracle.isPending(inputs);
    try {
      const output = await oracle.ask(inputs, this.signal);
      this.used.set(questionTerm(question), { oracle, inputs, output, reused });
    } catch (error) {
      if (!(error instanceof Diagnostic) || !oracle.failure(inputs)) throw error;
      this.refused.add(questionTerm(question));
      this.failures.push({ oracle, inputs, error });
    }
  }
}

function strictOperands(term: Term): readonly Term[] {
  if (term.kind === "binder" || (term.kind === "call" && term.callee.kind !== "variable")) return [];
  return ["ite", "and", "or", "=>"].some((name) => isApply(term, name)) ? children(term).slice(0, 1) : children(term);
}

/** Partially evaluates `term` under `model`, asking the oracles. Throws if one fails on an input that is needed. */
export async function groundOracles(
  term: Term,
  model: Substitution,
  oracles: OracleFunctions,
  signal: AbortSignal,
): Promise<{ term: Term; calls: OracleCall[] }> {
  const grounder = new Grounder(oracles, signal);
  const result = await grounder.ground(term, model);
  if (result.kind !== "literal" && grounder.failures.length > 0) throw grounder.failures[0].error;
  return { term: result, calls: grounder.calls };
}
