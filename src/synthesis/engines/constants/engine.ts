// Synthesis of constants. With no parameters there is no term to search for: the synthesis phase is an SMTO problem.
import type { SmtoAnswer, SmtoEvent } from "../../../smto/problem.js";
import { solveSmto } from "../../../smto/solve.js";
import { within } from "../../../support/stop.js";
import { and, eq, not, or } from "../../../terms/build.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { showValue } from "../../../terms/printing/readable.js";
import { TRUE, type Term } from "../../../terms/term.js";
import { isValue, withDefaults } from "../../../terms/values/values.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../../problem.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { Obligations } from "./obligations.js";

const NAME = "constants";
/** Counterexamples may never end, as for ∀x. x < c. After this many the solver is given the quantifier itself, once. */
const QUANTIFIED = { round: 6, milliseconds: 3000 };

export const constants: Engine = {
  name: NAME,
  start(problem, context) {
    const domains = problem.functions.map(domainOf);
    if (domains.length === 0 || !domains.every((domain) => domain !== undefined)) return undefined;
    return new ConstantSynthesizer(problem, domains, context);
  },
};

/** The condition for being a value that the function's grammar derives. Undefined if it is no constant, or may be an expression. */
function domainOf({ symbol, parameters, grammar }: SynthFun): Term | undefined {
  if (parameters.length > 0) return undefined;
  const rules = grammar?.nonterminals[0].rules;
  if (!rules || rules.some((rule) => rule.kind === "constant")) return TRUE;
  const values = rules.flatMap((rule) => (rule.kind === "term" && isValue(rule.term) ? rule.term : []));
  return values.length === rules.length ? or(values.map((value) => eq(symbol, value))) : undefined;
}

class ConstantSynthesizer implements Synthesizer {
  private obligations?: Obligations;
  /** Rules out the candidates that were turned down for a reason that the formula does not state. */
  private readonly blocks: Term[] = [];
  private last?: { candidate: Candidate; formulaLength: number };
  private rounds = 0;
  /** It took the quantified clauses themselves to show that there is no solution. */
  private quantifies = false;
  private readonly spent = { points: 0, calls: 0 };

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly domains: readonly Term[],
    private readonly context: SynthesisContext,
  ) {}

  async propose(formula: readonly Term[]): Promise<Proposal> {
    const { problem, context, last } = this;
    if (last?.formulaLength === formula.length) {
      this.blocks.push(not(and([...last.candidate].map(([symbol, value]) => eq(symbol, value)))));
    }
    if (context.strategy === "auto") this.obligations ??= new Obligations(problem, context.seed);
    for (;;) {
      const answer = await this.solve([
        ...this.domains,
        ...formula,
        ...(this.obligations?.ground ?? []),
        ...this.blocks,
      ]);
      if (answer.kind === "unknown") return { kind: "gave-up", reason: answer.reason };
      if (answer.kind === "unsat") return this.impossible();
      const symbols = problem.functions.map(({ symbol }) => symbol);
      const candidate = withDefaults(answer.model, symbols);
      if (this.rounds <= QUANTIFIED.round && this.obligations?.refute(candidate)) continue;
      this.last = { candidate, formulaLength: formula.length };
      return { kind: "candidate", candidate };
    }
  }

  close(): void {}

  private async solve(assertions: readonly Term[]): Promise<SmtoAnswer> {
    const { oracles, lemmas } = this.problem;
    const context = { ...this.context, stepwise: false, nextRound: async () => {}, emit: this.report };
    const quantified = ++this.rounds === QUANTIFIED.round ? this.obligations?.quantified : undefined;
    if (quantified?.length) {
      const whole = { assertions: [...quantified, ...assertions], oracles, lemmas };
      const answer = await within(QUANTIFIED.milliseconds, context.signal, (signal) =>
        solveSmto(whole, { ...context, signal }),
      );
      this.quantifies = answer?.kind === "unsat";
      if (answer && answer.kind !== "unknown") return answer;
    }
    return solveSmto({ assertions, oracles, lemmas, searched: true }, context);
  }

  private impossible(): Proposal {
    if (this.blocks.length > 0) return { kind: "gave-up", reason: "no other values satisfy the constraints" };
    const { obligations } = this;
    const fatal = [...(obligations?.fatal?.values ?? [])].map(([{ name }, value]) => `${name} = ${showValue(value)}`);
    const reason =
      fatal.length > 0
        ? `whatever the constants are, a constraint fails when ${fatal.join(", ")}`
        : "no values of the constants satisfy the constraints";
    const points = this.quantifies && fatal.length === 0 ? [new Map()] : (obligations?.points ?? []);
    const kind = fatal.length > 0 || this.domains.every((domain) => domain === TRUE) ? "contradiction" : "exhausted";
    return { kind: "infeasible", reason, evidence: { kind, points } };
  }

  private readonly report = (event: SmtoEvent): void => {
    const { spent } = this;
    spent.points += event.kind === "probes" ? event.points : 1;
    spent.calls += event.kind === "probes" ? event.calls : event.calls.filter(({ reused }) => !reused).length;
    const text = `${event.method}: ${spent.points} points tried, ${spent.calls} oracle calls`;
    if (spent.calls > 0 || event.kind === "probes") this.context.emit({ kind: "progress", engine: NAME, text });
  };
}
