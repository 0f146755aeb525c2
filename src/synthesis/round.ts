import type { OracleCall } from "../oracles/oracle.js";
import { evaluate, reduce } from "../terms/evaluation/evaluate.js";
import { FALSE, isApply, TRUE, valueTerm, type Substitution, type Term, type Variable } from "../terms/term.js";
import { subterms } from "../terms/traverse.js";
import { isValue } from "../terms/values/values.js";
import { meaningOf } from "./candidate.js";
import type { Candidate, SynthesisContext, SynthesisRound } from "./problem.js";
import type { Verdict } from "./verification/verify.js";

type Mismatch = SynthesisRound["mismatches"][number];

interface Step {
  readonly calls?: readonly OracleCall[];
  readonly added?: readonly Term[];
  readonly advice?: SynthesisRound["advice"];
}

const MOST_MISMATCHES = 12;

/** Gathers what one round of Algorithm 2 did, to report it as one event. */
export class Round {
  private readonly calls: OracleCall[] = [];
  private readonly shown = new Set<string>();
  private added: Term[] = [];
  private advice: SynthesisRound["advice"] = [];
  private readonly milliseconds = { synthesis: 0, verification: 0, oracles: 0 };
  private lap = performance.now();

  constructor(private readonly context: SynthesisContext) {}

  /** Notes what a step did, and charges its phase with the time since the last step ended. */
  record(phase: keyof SynthesisRound["milliseconds"], step: Step = {}): void {
    const now = performance.now();
    this.milliseconds[phase] += now - this.lap;
    this.lap = now;
    // An answer that one phase got and another looked up is one exchange.
    for (const call of step.calls ?? []) {
      const key = exchangeKey(call);
      if (!call.reused || !this.shown.has(key)) this.calls.push(call);
      this.shown.add(key);
    }
    this.added = this.added.concat(step.added ?? []);
    this.advice = step.advice ?? this.advice;
  }

  report(engine: string, candidate: Candidate, verdict: Verdict | { readonly kind: "forbidden" }): void {
    const { calls, added, advice, milliseconds } = this;
    const refuted = verdict.kind === "refuted";
    const counterexample = refuted && verdict.counterexample.size > 0 ? verdict.counterexample : undefined;
    const mismatches = refuted ? mismatchesIn(added, meaningOf(candidate)) : [];
    this.context.emit({
      kind: "round",
      engine,
      candidate,
      outcome: verdict.kind,
      advice,
      counterexample,
      survived: refuted ? verdict.survived : undefined,
      mismatches,
      calls,
      added,
      milliseconds,
    });
  }
}

function exchangeKey({ oracle, inputs }: OracleCall): string {
  return `${inputs.map((input) => input.id).join()} ${oracle}`;
}

/** What the candidate gives at each application in the constraints that it breaks. */
function mismatchesIn(constraints: readonly Term[], meaning: Substitution): Mismatch[] {
  const found = new Map<Term, Mismatch>();
  for (const constraint of constraints) {
    if (found.size >= MOST_MISMATCHES) break;
    if (reduce(constraint, meaning) !== FALSE) continue;
    for (const application of subterms(constraint)) {
      if (application.kind !== "call" || !meaning.has(application.callee as Variable)) continue;
      const got = evaluate(application, meaning);
      const wanted = found.get(application)?.wanted ?? wantedOf(application, constraint);
      if (got !== undefined) found.set(application, { application, got: valueTerm(got, application.sort), wanted });
    }
  }
  return [...found.values()];
}

function wantedOf(application: Term, constraint: Term): Term | undefined {
  if (constraint === application) return TRUE;
  if (isApply(constraint, "not")) return constraint.args[0] === application ? FALSE : undefined;
  return isApply(constraint, "=") && constraint.args.includes(application) ? constraint.args.find(isValue) : undefined;
}
