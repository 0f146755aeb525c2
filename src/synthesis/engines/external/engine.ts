// Any SyGuS solver as the synthesis phase.
import { readModel, scopeOf } from "../../../language/replies.js";
import { groundOracles } from "../../../smto/ground.js";
import type { Printed, SygusSolver } from "../../../solver/solver.js";
import { Diagnostic } from "../../../support/diagnostic.js";
import { read } from "../../../syntax/reader.js";
import { headOf } from "../../../syntax/sexpr.js";
import { and, eq, not } from "../../../terms/build.js";
import { uniqueNames } from "../../../terms/printing/print.js";
import { call, FALSE, lambda, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, instantiate, subterms } from "../../../terms/traverse.js";
import { meaningOf } from "../../candidate.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../../problem.js";
import { clausesOf, judgesCandidate, universalsOf } from "../../specification.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { printProblem, rulesOf } from "./script.js";

const QUOTED_LENGTH = 400;

export const external: Engine = {
  name: "external",
  start: (problem, context) => (context.synthesizer ? new External(context.synthesizer, problem, context) : undefined),
};

class External implements Synthesizer {
  private readonly nameOf = uniqueNames();
  /** What the solver is told. It mentions no oracle, and follows from the problem. */
  private readonly constraints = new Set<Term>();
  private previous?: Candidate;

  constructor(
    private readonly solver: SygusSolver,
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {
    // Generated assumptions could weaken the clauses, and the textbook shows a synthesizer only their instances.
    const whole =
      context.strategy === "auto" && problem.interfaces.every(({ generates }) => generates !== "assumption");
    for (const clause of whole ? clausesOf(problem) : []) if (this.isPlain(clause)) this.constraints.add(clause);
  }

  async propose(formula: readonly Term[]): Promise<Proposal> {
    const before = this.constraints.size;
    for (const conjunct of formula) {
      const told = this.isPlain(conjunct) ? conjunct : await this.objection(conjunct);
      if (told) this.constraints.add(told);
    }
    if (this.previous && this.constraints.size === before)
      return this.gaveUp("cannot be told why its answer was turned down");
    const constraints = [...this.constraints];
    const text = printProblem(
      this.problem.functions,
      universalsOf(constraints, this.problem),
      constraints,
      this.nameOf,
    );
    const proposal = await this.proposalIn(await this.solver.solve(text, this.context.signal));
    if (proposal.kind === "candidate") this.previous = proposal.candidate;
    return proposal;
  }

  close(): void {}

  private gaveUp(what: string): Proposal {
    return { kind: "gave-up", reason: `${this.solver.name} ${what}` };
  }

  private isPlain(clause: Term): boolean {
    const { problem } = this;
    const isUniversalFunction = universalsOf(clause, problem).some(({ sort }) => sort.kind === "Function");
    return (
      !isUniversalFunction &&
      !judgesCandidate(clause, problem) &&
      ![...freeVariables(clause)].some((v) => problem.oracles.has(v))
    );
  }

  /** If the last candidate fails a conjunct that asks oracles: that the functions must not do there just as it did. */
  private async objection(conjunct: Term): Promise<Term | undefined> {
    if (!this.previous) return undefined;
    const meaning = meaningOf(this.previous);
    const valueOf = async (term: Term): Promise<Term> =>
      (await groundOracles(term, meaning, this.problem.oracles, this.context.signal)).term;
    if ((await valueOf(conjunct)) !== FALSE) return undefined;
    const facts: Term[] = [];
    for (const use of subterms(conjunct)) {
      if (use.sort.kind === "Function" || !meaning.has((use.kind === "call" ? use.callee : use) as Variable)) continue;
      const args: Term[] = [];
      for (const arg of use.kind === "call" ? use.args : []) args.push(await valueOf(arg));
      facts.push(eq(use.kind === "call" ? call(use.callee, args) : use, await valueOf(use)));
    }
    const objection = not(and(facts));
    return this.isPlain(objection) && universalsOf(objection, this.problem).length === 0 ? objection : undefined;
  }

  private async proposalIn({ stdout, stderr }: Printed): Promise<Proposal> {
    // Its word is no proof that we can check, so the other engines are left to find one.
    if (/^\(?infeasible\b/m.test(stdout)) return this.gaveUp("says that there is no solution");
    if (/^\(?(fail|unknown)\b/m.test(stdout)) return this.gaveUp("found no solution");
    const definitions = this.definitionsIn(stdout, stderr);
    const candidate = new Map<Variable, Term>();
    for (const fun of this.problem.functions) {
      const definition = definitions.get(this.nameOf(fun.symbol));
      if (definition?.sort !== fun.symbol.sort)
        throw this.unreadable(`it does not define ${fun.symbol.name} as declared`, stdout + stderr);
      const body = await reconstruct(instantiate(definition, fun.parameters), fun, this.context);
      if (!body) return this.gaveUp(`gave a definition of ${fun.symbol.name} that is not in its grammar`);
      candidate.set(fun.symbol, lambda(fun.parameters, body));
    }
    return { kind: "candidate", candidate };
  }

  private definitionsIn(stdout: string, stderr: string): ReadonlyMap<string, Term> {
    const { functions } = this.problem;
    const macros = subterms(functions.flatMap(rulesOf)).filter((term) => term.kind === "defined");
    const scope = scopeOf(macros, { sorts: functions.map(({ symbol }) => symbol.sort), nameOf: this.nameOf });
    try {
      // Older solvers say "unsat" before their definitions.
      const forms = [...read({ name: this.solver.name, text: stdout })].filter(({ kind }) => kind === "list");
      return readModel(forms.length === 1 && headOf(forms[0]) !== "define-fun" ? forms[0] : forms, scope);
    } catch (error) {
      throw error instanceof Diagnostic ? this.unreadable(error.message, stdout + stderr) : error;
    }
  }

  private unreadable(why: string, output: string): Diagnostic {
    return new Diagnostic(
      "synthesizer-reply",
      `the reply of the synthesizer ${this.solver.name} is of no use: ${why}`,
      {
        detail: output.trim().slice(0, QUOTED_LENGTH),
        hint: "It is given a SyGuS 2.1 file as its last argument, and must print its definitions.",
      },
    );
  }
}
