import type { OracleCall, OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { Random } from "../../support/random.js";
import { yieldControl } from "../../support/stop.js";
import { and, conjuncts, disjuncts } from "../../terms/build.js";
import { compile } from "../../terms/evaluation/compile.js";
import { signatureOf } from "../../terms/sort.js";
import { isApply, valueTerm, type Substitution, type Term, type Value, type Variable } from "../../terms/term.js";
import { testPoints } from "./points.js";
import { Scale } from "./scale.js";

/** Of the points drawn, at least one in this many must count, or drawing stops. */
const DRAWS_PER_INPUT = 20;
const LARGEST_BATCH = 256;
/** Of the inputs that a claim is said to have survived, one in this many must meet each of its premises. */
const INPUTS_PER_PREMISE = 50;

export interface TestPlan {
  /** How many inputs the claim should survive. */
  readonly inputs: number;
  /** Whether an input counts only if an oracle was consulted on it, so that one outside a precondition does not. */
  readonly needsOracle: boolean;
  readonly seed: number;
  readonly signal: AbortSignal;
  /** When to stop short, on the clock of `performance.now`. */
  readonly until?: number;
}

export type TestResult =
  | { readonly kind: "failed"; readonly point: Substitution; readonly calls: readonly OracleCall[] }
  | { readonly kind: "survived"; readonly inputs: number };

interface Question {
  readonly oracle: OracleFunction;
  readonly inputs: readonly Value[];
}

/** Evaluates a claim at many points with the real oracles. It can refute the claim, and never proves it. */
export async function test(
  claim: Term,
  variables: readonly Variable[],
  oracles: OracleFunctions,
  plan: TestPlan,
): Promise<TestResult> {
  let consulted: Question[] = [];
  const holds = compile(claim, [...variables], (symbol, inputs) => {
    const oracle = oracles.get(symbol);
    if (oracle) consulted.push({ oracle, inputs: [...inputs] });
    return oracle?.known(inputs);
  });
  const sorts = variables.map((v) => v.sort);
  const scale = plan.needsOracle ? Scale.of(oracles) : undefined;
  const points = testPoints(sorts, [claim], new Random(plan.seed), scale);
  const before = new Map([...oracles.values()].map((oracle) => [oracle, oracle.assumptions.length]));
  let survived = 0;

  // Batches start at one point, so a wrong candidate costs few calls, and grow, so a right one costs few round trips.
  for (let drawn = 0; survived < plan.inputs && drawn < plan.inputs * DRAWS_PER_INPUT;) {
    let batch = take(points, Math.min(1 + (drawn >> 1), LARGEST_BATCH, plan.inputs - survived));
    if (batch.length === 0 || performance.now() > (plan.until ?? Infinity)) break;
    drawn += batch.length;
    const timed = scale?.time();
    let calls = 0;
    while (batch.length > 0) {
      const waiting: Value[][] = [];
      const questions: Question[] = [];
      for (const point of batch) {
        consulted = [];
        const verdict = holds(point);
        if (verdict === false) return failure(variables, point, consulted, before);
        const next = verdict === undefined ? consulted.find((q) => q.oracle.known(q.inputs) === undefined) : undefined;
        if (verdict === true && (consulted.length > 0 || !plan.needsOracle)) survived++;
        if (!next || next.oracle.failure(next.inputs)) continue;
        waiting.push(point);
        questions.push(next);
      }
      await askAll(questions, plan.signal);
      calls += questions.length;
      batch = waiting;
    }
    timed?.(calls);
    await yieldControl(plan.signal);
  }
  return { kind: "survived", inputs: survived };
}

/** Whether the test reaches past every premise of the claim. Drawn points seldom meet one such as an equation. */
export function meetsPremises(claim: Term, variables: readonly Variable[], inputs: number, seed: number): boolean {
  const sorts = variables.map((v) => v.sort);
  const points = take(testPoints(sorts, [claim], new Random(seed)), inputs);
  return premisesOf(claim).every((premise) => {
    const holds = compile(premise, [...variables], () => undefined);
    return points.filter((point) => holds(point) !== false).length * INPUTS_PER_PREMISE >= points.length;
  });
}

/** For each innermost implication, all that must hold for its conclusion to matter. */
function premisesOf(claim: Term, outer: readonly Term[] = []): Term[] {
  const premises = conjuncts(claim).flatMap((clause) => {
    if (isApply(clause, "=>")) return premisesOf(clause.args.at(-1)!, [...outer, ...clause.args.slice(0, -1)]);
    const cases = disjuncts(clause);
    const denied = cases.flatMap((part) => (isApply(part, "not") ? part.args : []));
    return and([...outer, ...(denied.length < cases.length ? denied : [])]);
  });
  return [...new Set(premises)];
}

function take<T>(items: Iterator<T>, count: number): T[] {
  const taken: T[] = [];
  while (taken.length < count) {
    const next = items.next();
    if (next.done) break;
    taken.push(next.value);
  }
  return taken;
}

async function askAll(questions: readonly Question[], signal: AbortSignal): Promise<void> {
  for (const oracle of new Set(questions.map((question) => question.oracle))) {
    const batch = questions.filter((question) => question.oracle === oracle).map((question) => question.inputs);
    await oracle.probe(batch, signal);
  }
}

function failure(
  variables: readonly Variable[],
  point: readonly Value[],
  consulted: readonly Question[],
  before: ReadonlyMap<OracleFunction, number>,
): TestResult {
  const calls = consulted.flatMap(({ oracle, inputs }): OracleCall[] => {
    const output = oracle.known(inputs);
    if (output === undefined) return [];
    const { parameters, result } = signatureOf(oracle.symbol.sort);
    const terms = (values: readonly Value[]): Term[] => values.map((value, i) => valueTerm(value, parameters[i]));
    const asked = terms(inputs);
    const learntNow = oracle.assumptions.slice(before.get(oracle));
    const reused = !learntNow.some((assumption) => terms(assumption.inputs).every((term, i) => term === asked[i]));
    return [{ oracle: oracle.symbol.name, inputs: asked, outputs: [valueTerm(output, result)], reused }];
  });
  return { kind: "failed", point: new Map(variables.map((v, i) => [v, valueTerm(point[i], v.sort)])), calls };
}
