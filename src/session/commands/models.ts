// The commands that read the last answer: models, values, cores and objectives.
import type { CommandOf, Written } from "../../language/commands/actions.js";
import type { OracleCall } from "../../oracles/oracle.js";
import { groundOracles } from "../../smto/ground.js";
import type { SmtoAnswer } from "../../smto/problem.js";
import { withSolver } from "../../solver/solver.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { eq } from "../../terms/build.js";
import { enclose, nearestDecimal } from "../../terms/evaluation/evaluate.js";
import { printTerm } from "../../terms/printing/print.js";
import { fresh, TRUE, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { isTranscendental } from "../../terms/theories/real-functions.js";
import { freeVariables, subterms } from "../../terms/traverse.js";
import { isValue, withDefaults } from "../../terms/values/values.js";
import type { Execution } from "../execution.js";
import type { Output } from "../outputs.js";
import {
  declaredIn,
  objectivesOf,
  requireSolved,
  satisfiabilityProblem,
  solving,
  trackedBy,
} from "../state/problems.js";
import { covers } from "../state/queries.js";
import type { Check, Situation, State } from "../state/state.js";
import { solveQuietly } from "./satisfiability.js";

type Answered<Verdict> = { readonly check: Check; readonly answer: SmtoAnswer & { readonly kind: Verdict } };

type Unavailable = Output & { readonly kind: "unavailable" };

/** For each model, the values that a solver has since chosen for what it left open, so that replies agree. */
const choicesMade = new WeakMap<SmtoAnswer, Term[]>();

export function getModel(execution: Execution): Output {
  const last = lastAnswer(execution, "sat", "model");
  if ("message" in last) return last;
  return { kind: "model", model: withDefaults(last.answer.model, declaredIn(execution.state, last.answer.model)) };
}

export async function getValues(terms: readonly Written[], execution: Execution): Promise<Output> {
  const last = lastAnswer(execution, "sat", "model");
  const needsModel =
    unknownsOf(
      terms.map(({ term }) => term),
      execution.state,
    ).length > 0;
  if ("message" in last && needsModel) return last;
  const values = [];
  const calls: OracleCall[] = [];
  for (const { term, text } of terms) {
    values.push({ text, value: await valueOf(term, "message" in last ? undefined : last, calls, execution) });
  }
  return { kind: "values", values, calls };
}

export function getObjectives(execution: Execution): Output {
  const last = lastAnswer(execution, "sat", "optimum");
  if ("message" in last) return last;
  const objectives = objectivesOf(last.check.at);
  if (last.answer.optimal === false) execution.notify("warning", "These are the best values found, not proved optima.");
  const optima = (last.answer.optima ?? []).map((optimum, i) => ({ text: objectives[i].text, optimum }));
  return { kind: "objectives", optima };
}

/** A query that did not track its assertions is solved again, which the stored assumptions make cheap. */
export async function getCore(
  command: CommandOf<"get-unsat-core" | "get-unsat-assumptions">,
  execution: Execution,
): Promise<Output> {
  const last = lastAnswer(execution, "unsat", "unsat core");
  if ("message" in last) return last;
  const { check } = last;
  const answer = last.answer.core
    ? last.answer
    : await solveQuietly(satisfiabilityProblem(check, true), check.at, execution);
  if (answer.kind !== "unsat" || !answer.core) {
    return unavailable(`No unsat core was found${answer.kind === "unknown" ? `: ${answer.reason}` : ""}.`);
  }
  const { tracked, assumptions } = answer.core;
  const whole = command.kind === "get-unsat-core";
  const candidates = trackedBy(check);
  const eligible = whole ? candidates : candidates.slice(candidates.length - check.command.assuming.length);
  const members = new Map(eligible.filter(({ term }) => tracked.includes(term)).map(({ term, text }) => [term, text]));
  return { kind: "core", members: [...members.values()], assumptions: whole ? assumptions : [] };
}

/** Under the last model if there is one. With none, as much of the term as its own parts settle. */
export async function evaluateTerm(term: Term, execution: Execution): Promise<Output> {
  const { state } = execution;
  const calls: OracleCall[] = [];
  const unknowns = unknownsOf([term], state);
  const check = state.lastCheck;
  const answer = check?.outcome?.answer;
  execution.readsModel ||= unknowns.length > 0;
  if (unknowns.length > 0 && check && answer?.kind !== "sat") {
    execution.notify("warning", `There is no model to evaluate this under: ${lackOf(check)}`);
  } else if (unknowns.length > 0 && check && !covers(check, state)) {
    execution.notify("warning", "This is the model of the last check-sat, which did not see the assertions since.");
  }
  const last = check && answer?.kind === "sat" ? { check, answer } : undefined;
  return { kind: "term", term: await valueOf(term, last, calls, execution), calls };
}

export async function simplifyTerm(stated: Term, execution: Execution): Promise<Output> {
  const { services, state, signal } = execution;
  const calls: OracleCall[] = [];
  const term = await ground(solving(state)(stated), new Map(), calls, execution);
  if (isValue(term)) return { kind: "term", term, calls };
  const simple = await withSolver(services.solvers(state.options), (solver) => solver.simplify(term, signal));
  return { kind: "term", term: simple, calls };
}

async function valueOf(
  stated: Term,
  last: Answered<"sat"> | undefined,
  calls: OracleCall[],
  execution: Execution,
): Promise<Term> {
  const term = solving(execution.state)(stated);
  requireSolved(freeVariables(term), execution.state);
  const unknowns = unknownsOf([term], execution.state);
  const model = last ? withDefaults(last.answer.model, unknowns) : new Map<Variable, Term>();
  if (term.kind === "variable" && model.has(term)) return model.get(term) as Term;
  const residue = await ground(term, model, calls, execution);
  const open = unknownsOf([residue], execution.state).length > 0 && !last;
  if (open || isValue(residue) || ["Function", "RegLan"].includes(residue.sort.kind)) return residue;
  const decimal = nearestDecimal(residue);
  if (decimal) execution.notify("info", `${printTerm(residue)} is about ${printTerm(decimal)}.`);
  return enclose(residue) && subterms(residue).some(isTranscendental) ? residue : decide(residue, last, execution);
}

/** Asks a solver for what evaluation leaves open, such as `(div 1 0)`, in keeping with the assertions of the model. */
async function decide(residue: Term, last: Answered<"sat"> | undefined, execution: Execution): Promise<Term> {
  const result = fresh("value", residue.sort);
  const given = last ? await commitments(last, execution) : [];
  const assertions = [...given, eq(result, residue)];
  const draft = { problem: { assertions }, interfaces: [], symbols: freeVariables(assertions) };
  const answer = await solveQuietly(draft, execution.state, execution);
  const value = answer.kind === "sat" ? answer.model.get(result) : undefined;
  if (!value) {
    const reason = answer.kind === "unknown" ? answer.reason : "the solver found no value for it";
    throw new Diagnostic("undecided", `This term could not be evaluated: ${reason}.`);
  }
  if (isValue(value)) given.push(eq(residue, value));
  return value;
}

async function commitments({ check, answer }: Answered<"sat">, execution: Execution): Promise<Term[]> {
  let given = choicesMade.get(answer);
  if (given) return given;
  given = [...(answer.choices ?? [])].map(([term, value]) => eq(term, value));
  for (const assertion of satisfiabilityProblem(check, false).problem.assertions) {
    const residue = await ground(assertion, answer.model, [], execution, check.at);
    if (residue !== TRUE) given.push(residue);
  }
  choicesMade.set(answer, given);
  return given;
}

async function ground(
  term: Term,
  model: Substitution,
  calls: OracleCall[],
  execution: Execution,
  at: Situation = execution.state,
): Promise<Term> {
  const { oracles } = await execution.bind(at, freeVariables(term));
  const result = await execution.inTime((signal) => groundOracles(term, model, oracles, signal));
  for (const call of result.calls) calls.push(call);
  return result.term;
}

function unknownsOf(terms: readonly Term[], { scope }: State): Variable[] {
  const given = ["oracle", "synth-fun"];
  return [...freeVariables(terms)].filter(({ name }) => !given.includes(scope.symbol(name)?.kind ?? ""));
}

function lastAnswer<Verdict extends "sat" | "unsat">(
  execution: Execution,
  verdict: Verdict,
  wanted: string,
): Answered<Verdict> | Unavailable {
  const check = execution.state.lastCheck;
  const answer = check?.outcome?.answer;
  execution.readsModel = true;
  if (!check || answer?.kind !== verdict) return unavailable(`There is no ${wanted}: ${lackOf(check)}`);
  if (verdict === "sat" && !covers(check, execution.state)) {
    return unavailable(`There is no ${wanted}: there are new assertions since the last check-sat.`);
  }
  return { check, answer } as Answered<Verdict>;
}

function lackOf(check: Check | undefined): string {
  if (!check) return "no check-sat has been run.";
  if (!check.outcome) return `the check-sat in ${check.command.span.source.name} is out of date, so run it again.`;
  const { answer } = check.outcome;
  return answer ? `the last check-sat answered ${answer.kind}.` : "the last check-sat is waiting for %step.";
}

function unavailable(message: string): Unavailable {
  return { kind: "unavailable", message };
}
