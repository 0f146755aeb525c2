// What the pictures of Algorithm 2 share: which rounds to draw, and what to write over each.
import type { Run } from "../../session/outputs.js";
import { meaningOf } from "../../synthesis/candidate.js";
import type { SynthesisRound } from "../../synthesis/problem.js";
import { printInfix } from "../../terms/printing/readable.js";
import { unlambda, type Call, type Term, type Variable } from "../../terms/term.js";
import { grouped } from "../document/words.js";
import type { Chart } from "../plot/chart.js";

/** Two rows of small charts. */
export const PANELS = 8;

export interface NumberedRound extends SynthesisRound {
  readonly number: number;
}

type Fault = SynthesisRound["mismatches"][number] & { readonly application: Call };

/** The rounds that propose a meaning for the symbol, up to the one that won the race. */
export function roundsFor(symbol: Variable, { steps }: Run): NumberedRound[] {
  const rounds = steps.flatMap(({ number, step }) =>
    step.kind === "round" && step.candidate.has(symbol) ? { ...step, number } : [],
  );
  return rounds.slice(0, rounds.findLastIndex(isAccepted) + 1 || undefined);
}

export function isAccepted({ outcome }: SynthesisRound): boolean {
  return outcome === "proved" || outcome === "tested";
}

export function storyTitle({ name }: Variable, rounds: readonly NumberedRound[]): string {
  return rounds.length > 1 ? `The candidates for ${name}, round by round` : `The candidate for ${name}`;
}

export function meaningIn({ candidate }: SynthesisRound, symbol: Variable): Term {
  return meaningOf(candidate).get(symbol) as Term;
}

/** The applications of the symbol at which the round's candidate broke a constraint. */
export function faultsIn({ mismatches }: SynthesisRound, symbol: Variable): Fault[] {
  return mismatches.flatMap(({ application, ...values }) =>
    application.kind === "call" && application.callee === symbol ? [{ application, ...values }] : [],
  );
}

export function bodyText({ candidate }: SynthesisRound, symbol: Variable): string {
  return printInfix(unlambda(candidate.get(symbol) as Term).body).slice(0, 120);
}

export function panelHead(round: NumberedRound, symbol: Variable): Pick<Chart, "title" | "captions"> {
  const [fault] = faultsIn(round, symbol);
  const where = fault ? ` at ${fault.application.args.map((arg) => printInfix(arg).slice(0, 40)).join(", ")}` : "";
  return { title: `${grouped(round.number)}. ${round.outcome}${where}`, captions: [bodyText(round, symbol)] };
}
