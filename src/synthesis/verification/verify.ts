// Deciding a claim about a candidate: by proof where there is one, and otherwise by a broad test.
import type { OracleCall } from "../../oracles/oracle.js";
import type { SmtoAnswer, SmtoEvent } from "../../smto/problem.js";
import { solveSmto } from "../../smto/solve.js";
import { scoped, Stopped } from "../../support/stop.js";
import { not } from "../../terms/build.js";
import { TRUE, valueTerm, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { fold, subterms } from "../../terms/traverse.js";
import { defaultValue, domainSize } from "../../terms/values/values.js";
import type { SynthesisContext, SynthesisProblem } from "../problem.js";
import { universalsOf } from "../specification.js";
import { meetsPremises, test, type TestResult } from "./testing.js";

/** Evaluation refutes most wrong candidates sooner than a solver, so `auto` tries this much of it first. */
const QUICK_TEST = { inputs: 500, milliseconds: 15 };
/** The effort spent on proving a well-tested claim about a black box, which usually has no proof. */
const BLACK_BOX_EFFORT = { guesses: 60, calls: 100_000, milliseconds: 3000 };
/** Asking a black box about every input is worth this long. */
const TABULATION_MILLISECONDS = 20_000;
/** Any other proof gets this long, after which the candidate is tested instead. */
const PROOF_MILLISECONDS = 120_000;

export type Verdict = { readonly calls: readonly OracleCall[] } & (
  | { readonly kind: "proved"; readonly lemmas: readonly string[] }
  | { readonly kind: "refuted"; readonly counterexample: Substitution }
  | { readonly kind: "tested"; readonly inputs: number }
  | { readonly kind: "undecided"; readonly reason: string }
);

interface Check {
  /** φ with a candidate in place. */
  readonly claim: Term;
  readonly variables: readonly Variable[];
  /** Some oracle's argument depends on a variable, so there may be no end to the calls that a proof needs. */
  readonly blackBox: boolean;
  readonly problem: SynthesisProblem;
  readonly context: SynthesisContext;
}

/** Does `claim` hold for all values of its variables, with the real oracles? */
export async function verify(claim: Term, problem: SynthesisProblem, context: SynthesisContext): Promise<Verdict> {
  if (claim === TRUE) return { kind: "proved", lemmas: [], calls: [] };
  const variables = universalsOf(claim, problem);
  const check = { claim, variables, blackBox: queriesBlackBox(claim, problem), problem, context };

  const first = context.strategy === "auto" ? await testFirst(check) : undefined;
  if (first?.kind === "failed") return refuted(first);
  const proof = await prove(check, first?.inputs ?? 0);
  if (proof.kind === "proved" || proof.kind === "refuted") return proof;
  if (proof.kind === "tested" && first) return proof;

  const broad = await testBroadly(check);
  if (broad.kind === "failed") return refuted(broad);
  const inputs = Math.max(broad.inputs, proof.kind === "tested" ? proof.inputs : 0);
  return inputs >= context.testPoints ? { kind: "tested", inputs, calls: proof.calls } : proof;
}

/** Refutes `claim` by evaluation, or says how many inputs it survived. */
export async function verifyByTesting(
  claim: Term,
  problem: SynthesisProblem,
  context: SynthesisContext,
): Promise<Verdict> {
  const result = await testBroadly({
    claim,
    variables: universalsOf(claim, problem),
    blackBox: false,
    problem,
    context,
  });
  if (result.kind === "failed") return refuted(result);
  if (result.inputs >= context.testPoints) return { kind: "tested", inputs: result.inputs, calls: [] };
  return { kind: "undecided", reason: "it could not be evaluated on enough inputs", calls: [] };
}

function refuted({ point, calls }: TestResult & { kind: "failed" }): Verdict {
  return { kind: "refuted", counterexample: point, calls };
}

function queriesBlackBox(claim: Term, { oracles }: SynthesisProblem): boolean {
  if (oracles.size === 0) return false;
  const varies = new Map<Term, boolean>();
  fold<boolean>(
    claim,
    (term, parts) =>
      term.sort.kind !== "Function" && (term.kind === "variable" ? !oracles.has(term) : parts.includes(true)),
    varies,
  );
  return subterms(claim).some(
    (term) => term.kind === "call" && oracles.has(term.callee as Variable) && varies.get(term),
  );
}

async function testFirst(check: Check): Promise<TestResult> {
  if (check.blackBox) return testBroadly(check);
  const { claim, variables, problem, context } = check;
  if (variables.length === 0 || !variables.every(isSampled)) return { kind: "survived", inputs: 0 };
  const until = performance.now() + QUICK_TEST.milliseconds;
  return test(claim, variables, problem.oracles, { ...context, inputs: QUICK_TEST.inputs, needsOracle: false, until });
}

async function testBroadly({ claim, variables, blackBox, problem, context }: Check): Promise<TestResult> {
  if (!variables.every(isSampled)) return { kind: "survived", inputs: 0 };
  const plan = { ...context, inputs: context.testPoints, needsOracle: blackBox };
  const result = await test(claim, variables, problem.oracles, plan);
  const counts = result.kind === "failed" || blackBox || meetsPremises(claim, variables, plan.inputs, plan.seed);
  return counts ? result : { kind: "survived", inputs: 0 };
}

function isSampled({ sort }: Variable): boolean {
  return !["Function", "Uninterpreted", "RegLan", "Seq", "Array"].includes(sort.kind);
}

/** Algorithm 1 on the negated claim. About a black box, it stops once enough inputs have been survived. */
function prove(check: Check, alreadyTested: number): Promise<Verdict> {
  const { claim, problem, context } = check;
  const open = check.blackBox && !isWorthTabulating(check);
  const started = performance.now();
  const calls: OracleCall[] = [];
  const spent = { guesses: 0, calls: 0, inputs: alreadyTested };

  return scoped(context.signal, async (signal, stop) => {
    const stopIfSpent = (): void => {
      const milliseconds = performance.now() - started;
      const tired =
        spent.guesses >= BLACK_BOX_EFFORT.guesses ||
        spent.calls >= BLACK_BOX_EFFORT.calls ||
        milliseconds >= BLACK_BOX_EFFORT.milliseconds;
      if ((open && tired && spent.inputs >= context.testPoints) || milliseconds >= PROOF_MILLISECONDS) stop();
    };
    const emit = (event: SmtoEvent): void => {
      if (event.kind === "probes") spent.calls += event.calls;
      if (event.kind === "guess") {
        calls.push(...event.calls);
        spent.guesses++;
        if (!event.consistent && event.calls.some((call) => !call.reused)) spent.inputs++;
      }
      if (event.kind !== "guess" || !event.consistent) stopIfSpent();
    };
    const clock = setInterval(stopIfSpent, 100);
    try {
      const negation = { assertions: [not(claim)], oracles: problem.oracles, lemmas: problem.lemmas };
      const answer = await solveSmto(negation, { ...context, signal, emit, nextRound: async () => {} });
      return verdictOf(answer, check, calls);
    } catch (error) {
      if (!(error instanceof Stopped) || !signal.aborted || context.signal.aborted) throw error;
      if (open && spent.inputs >= context.testPoints) return { kind: "tested", inputs: spent.inputs, calls: [] };
      return { kind: "undecided", reason: "no proof was found in time", calls: [] };
    } finally {
      clearInterval(clock);
    }
  });
}

function isWorthTabulating({ variables, problem, context }: Check): boolean {
  const inputs = variables.reduce((count, v) => count * domainSize(v.sort), 1);
  const cost = Math.max(0.01, ...[...problem.oracles.values()].map((oracle) => oracle.millisecondsPerCall ?? 0));
  const allowance = Math.min(TABULATION_MILLISECONDS, (context.deadline - performance.now()) / 2);
  return inputs <= context.testPoints || (context.strategy === "auto" && inputs * cost <= allowance);
}

function verdictOf(answer: SmtoAnswer, { variables }: Check, calls: readonly OracleCall[]): Verdict {
  switch (answer.kind) {
    case "unsat":
      return { kind: "proved", lemmas: answer.lemmas, calls };
    case "sat":
      return { kind: "refuted", counterexample: completed(answer.model, variables), calls };
    case "unknown":
      return { kind: "undecided", reason: answer.reason, calls };
  }
}

/** The point, with some value for each of `variables` that it leaves open. */
export function completed(point: Substitution, variables: readonly Variable[]): Substitution {
  const full = new Map(point);
  for (const v of variables) {
    const value = full.has(v) ? undefined : defaultValue(v.sort);
    if (value !== undefined) full.set(v, valueTerm(value, v.sort));
  }
  return full;
}
