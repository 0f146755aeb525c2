// The rounds of the latest `%step`, phase by phase, under the names that the paper gives them.
import type { Run, Step } from "../../session/outputs.js";
import type { SynthesisRound } from "../../synthesis/problem.js";
import type { Substitution } from "../../terms/term.js";
import {
  bad,
  code,
  good,
  muted,
  section,
  strong,
  table,
  type Block,
  type Inline,
  type Row,
} from "../document/blocks.js";
import { counted, firstLines } from "../document/words.js";
import { brief, briefValue } from "./formulas.js";
import {
  adviceIn,
  assignments,
  consistency,
  counterexampleOf,
  exchanges,
  failures,
  gotten,
  OUTCOMES,
  proposalBefore,
  responses,
  type Mismatch,
} from "./rounds.js";

const LINES = 12;
const ROUNDS = 5;
const HEAD = ["Phase", "What it does", "Result"];
const SOLVES = ["solves the assertions and assumptions, ", code("ρ ∧ A")];

export function latestPhases(run: Run): Block[] {
  const { steps, resumedAfter = Infinity } = run;
  return steps.flatMap(({ number, step }, i) => {
    if (number <= resumedAfter || i < steps.length - ROUNDS) return [];
    const title = [strong(`Round ${number}`), muted(` of Algorithm ${step.kind === "round" ? 2 : 1}`)];
    return section(title, true, table(phasesOf(step, run, proposalBefore(steps, i)), HEAD));
  });
}

/** The step in which Algorithm 1 answers `unsat`. It makes no guess, so it is no round. */
export function lastPhase(): Block[] {
  const title = [strong("The end"), muted(" of Algorithm 1")];
  return section(title, true, table([phase("SMT solver", SOLVES, [["no model: ", bad("unsat")]])], HEAD));
}

function phase(name: string, task: Inline, lines: readonly Inline[]): Row {
  return { cells: [[strong(name)], [muted(task)], lines] };
}

function phasesOf(step: Step, run: Run, earlier?: Substitution): Row[] {
  if (step.kind === "round") return synthesisPhases(step, run, earlier);
  if (step.kind === "probes") {
    return [phase("Probing", step.method, [`${counted(step.points, "point")}, ${counted(step.calls, "new call")}`])];
  }
  const [old, recent] = [true, false].map((reused) => step.calls.filter((call) => call.reused === reused));
  const isSolver = step.method === "solver";
  const task = isSolver ? SOLVES : step.method;
  return [
    phase(isSolver ? "SMT solver" : "Guess", task, assignments(step.model, earlier, LINES)),
    phase("Oracle consistency checker", "tries the model on the real oracles", [
      ...exchanges([...old, ...recent], true, LINES),
      ...failures(step),
      consistency(step),
    ]),
    phase("Assumptions", [code("A"), recent.length > 0 ? " gains" : " is unchanged"], exchanges(recent, false, LINES)),
  ];
}

function synthesisPhases(round: SynthesisRound, run: Run, earlier?: Substitution): Row[] {
  const functions = new Set(run.oracles.map(({ symbol }) => symbol.name));
  const callsTo = (isFunction: boolean): Inline[] => {
    const calls = round.calls.filter(({ oracle }) => functions.has(oracle) === isFunction);
    return responses(round, calls, LINES);
  };
  const [further, added] = [callsTo(false), firstLines(round.added, LINES, brief)];
  const rows = [
    phase(
      "Synthesis phase",
      ["finds a candidate that satisfies ", code("S")],
      assignments(round.candidate, earlier, LINES),
    ),
    ...(round.advice.length > 0 ? [phase("Syntactic oracles", "read the candidate", adviceIn(round, LINES))] : []),
    phase("Oracle phase I", "looks for a counterexample, by Algorithm 1", [
      ...assignments(counterexampleOf(round), undefined, LINES),
      ...callsTo(true),
      ...firstLines(round.mismatches, LINES, mismatchLine),
      OUTCOMES[round.outcome],
    ]),
  ];
  if (round.outcome !== "refuted" && further.length + added.length === 0) return rows;
  return [
    ...rows,
    phase("Oracle phase II", further.length > 0 ? "calls the constraint oracles" : "calls no further oracle", further),
    phase("Synthesis formula", [code("S"), added.length > 0 ? " gains" : " is unchanged"], added),
  ];
}

function mismatchLine(mismatch: Mismatch): Inline {
  const wanted = mismatch.wanted ? [muted(" wanted "), code(good(briefValue(mismatch.wanted))), muted(",")] : "";
  return [brief(mismatch.application), muted(":"), wanted, muted(" got "), code(gotten(mismatch))];
}
