// The rounds of a run as a table. However long the run, the table shows its start and its end.
import type { OracleCall } from "../../oracles/oracle.js";
import type { NumberedStep, Run, Step } from "../../session/outputs.js";
import type { SynthesisRound } from "../../synthesis/problem.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import type { Substitution, Term, Variable } from "../../terms/term.js";
import {
  bad,
  code,
  good,
  muted,
  plain,
  section,
  table,
  type Block,
  type Inline,
  type Row,
} from "../document/blocks.js";
import { counted, firstLines, grouped } from "../document/words.js";
import { application, brief, briefValue, clipped, equation, exchange, headOf, rightSide } from "./formulas.js";

export type Mismatch = SynthesisRound["mismatches"][number];

/** How many rounds show from the start and from the end, and how many of the others can be unfolded. */
const FIRST = 6;
const LAST = 10;
const FOLDED = 60;
/** The lines of a cell, before it counts the rest. */
const LINES = 4;
const LINE_LENGTH = 36;

export const OUTCOMES: Record<SynthesisRound["outcome"], Inline> = {
  refuted: bad("✗\u00a0refuted"),
  forbidden: bad("✗\u00a0forbidden"),
  proved: good("✓\u00a0proved"),
  tested: good("✓\u00a0tested"),
  undecided: muted("?\u00a0undecided"),
};

/** A guess whose check reached no verdict is not refuted. */
export function consistency({ consistent, failed }: Step & { readonly kind: "guess" }): Inline {
  if (failed) return failed.length > 0 ? muted("?\u00a0call failed") : OUTCOMES.undecided;
  return consistent ? good("✓\u00a0consistent") : OUTCOMES.refuted;
}

export function failures({ failed = [] }: Step & { readonly kind: "guess" }): Inline[] {
  return firstLines(failed, LINES, ({ oracle, inputs }) => [code(application(oracle, inputs)), muted("\u00a0failed")]);
}

export function roundCount({ steps }: Run): number {
  return steps.at(-1)?.number ?? 0;
}

const NO_GUESS: Row = { cells: [[], [muted("none is left")], [], [], [bad("unsat")]] };

/**
 * A run that is "exhausted" has ended in `unsat`. In one that is "live" the middle is left out, since each update would
 * fold it again.
 */
export function roundsTable(run: Run, stage?: "live" | "exhausted"): Block[] {
  const { steps } = run;
  const tableOf = (rows: readonly Row[]): Block[] => table(rows, headOfTable(run), "Got");
  const rows = (start: number, end: number): Row[] => [
    ...rowsOf(steps, start, end),
    ...(stage === "exhausted" && end === steps.length && end > 0 ? [NO_GUESS] : []),
  ];
  if (steps.length <= FIRST + LAST + 2) return tableOf(rows(0, steps.length));
  const tail = steps.length - LAST;
  const gap = { gap: counted(steps[tail].number - steps[FIRST].number, "more round") };
  const ends = tableOf([...rows(0, FIRST), gap, ...rows(tail, steps.length)]);
  if (stage === "live") return ends;
  const end = Math.min(tail, FIRST + FOLDED);
  const title = `Rounds ${steps[FIRST].number} to ${grouped(steps[end - 1].number)}`;
  return [...ends, ...section(muted(title), false, tableOf(rows(FIRST, end)))];
}

function sourceOf(step: Step): string {
  return step.kind === "round" ? step.engine : step.method;
}

function rowsOf(steps: readonly NumberedStep[], start: number, end: number): Row[] {
  // Where there are several sources, each is named when it takes over.
  const isMixed = steps.some(({ step }) => sourceOf(step) !== sourceOf(steps[0].step));
  return steps.slice(start, end).map(({ number, step }, i) => {
    const [first, ...rest] = cellsOf(step, proposalBefore(steps, start + i));
    const takesOver = i === 0 || sourceOf(steps[start + i - 1].step) !== sourceOf(step);
    const source = isMixed && takesOver && step.kind !== "probes" ? [muted(`by ${sourceOf(step)}`)] : [];
    return { cells: [[muted(grouped(number))], [...first, ...source], ...rest] };
  });
}

/** The last guess or candidate from the same source, if it is near. */
export function proposalBefore(steps: readonly NumberedStep[], index: number): Substitution | undefined {
  const source = sourceOf(steps[index].step);
  const step = steps.slice(Math.max(0, index - LAST), index).findLast((near) => sourceOf(near.step) === source)?.step;
  return step?.kind === "round" ? step.candidate : step?.kind === "guess" ? step.model : undefined;
}

function cellsOf(step: Step, earlier?: Substitution): Inline[][] {
  switch (step.kind) {
    case "probes":
      return [[`${counted(step.points, "point")} by ${step.method}`], [], [muted(counted(step.calls, "new call"))], []];
    case "guess": {
      const [old, recent] = [true, false].map((reused) => step.calls.filter((call) => call.reused === reused));
      return [
        assignments(step.model, earlier),
        exchanges(old),
        [...exchanges(recent), ...failures(step)],
        [consistency(step)],
      ];
    }
    case "round": {
      const { candidate, outcome } = step;
      const counterexample = counterexampleOf(step);
      const sole = soleFunction(candidate);
      const isPlainRefutation = outcome === "refuted" && counterexample.size > 0;
      return [
        sole ? [code(rightSide(sole[1], earlier?.get(sole[0])))] : assignments(candidate, earlier),
        [...assignments(counterexample), ...(isPlainRefutation ? [] : [OUTCOMES[outcome]])],
        ...wantedAndGot(step),
        [...adviceIn(step), ...responses(step, step.calls)],
        firstLines(outcome === "proved" ? [] : step.added, LINES, brief),
      ];
    }
  }
}

/** With its variables in the same order in every round: that in which they were made. */
export function counterexampleOf({ counterexample }: SynthesisRound): Substitution {
  return new Map([...(counterexample ?? [])].sort(([a], [b]) => a.id - b.id));
}

/** If a candidate is one function, its name and parameters go in the table's head. */
function soleFunction(candidate: Substitution): [Variable, Term] | undefined {
  const [first] = candidate;
  return candidate.size === 1 && first[1].kind === "binder" ? first : undefined;
}

function headOfTable({ query, steps }: Run): string[] {
  if (query === "check-sat") return ["#", "Guess", "Already known", "Oracles said, now assumed", "Check"];
  const rounds = steps.flatMap(({ step }) => (step.kind === "round" ? [step] : []));
  const sole = soleFunction(rounds[0]?.candidate ?? new Map());
  const check = rounds.some(({ counterexample }) => counterexample?.size) ? "Counterexample" : "Check";
  return [
    "#",
    sole ? `Candidate ${headOf(...sole)}` : "Candidate",
    check,
    "Wanted",
    "Got",
    "Oracles said",
    "Constraint added",
  ];
}

/** An oracle that was handed the candidate, as it is or with its constants folded, is shown with its name. */
export function responses({ candidate }: SynthesisRound, calls: readonly OracleCall[], limit = LINES): Inline[] {
  const symbolOf = (input: Term): Term | undefined =>
    [...candidate].find(([, definition]) => definition === input || reduce(definition) === input)?.[0];
  const named = (input: Term): Term => (input.kind === "binder" && symbolOf(input)) || input;
  return exchanges(
    calls.map((call) => ({ ...call, inputs: call.inputs.map(named) })),
    true,
    limit,
  );
}

/** What syntactic oracles said of the candidate. */
export function adviceIn({ advice }: SynthesisRound, limit = LINES): Inline[] {
  return firstLines(advice, limit, ({ oracle, verb, text, ignored }) => [
    muted(`${oracle}: ${verb} `),
    code(clipped(text.replace(/\s+/g, " "))),
    ignored ? muted(` (${ignored})`) : "",
  ]);
}

/** Short equations share a line. Where some must be left out, those that changed come first. */
export function assignments(values: Substitution, earlier?: Substitution, limit = LINES): Inline[] {
  const entries = [...values];
  const isSame = ([symbol, value]: (typeof entries)[number]): number => Number(earlier?.get(symbol) === value);
  if (entries.length > limit + 1) entries.sort((a, b) => isSame(a) - isSame(b));
  const lines = firstLines(entries, limit, ([symbol, value]) => equation(symbol, value, earlier?.get(symbol)));
  const packed: Inline[] = [];
  for (const line of lines) {
    const longer = [packed.at(-1) ?? "", code(", "), line];
    if (packed.length > 0 && plain(longer).length <= LINE_LENGTH) packed[packed.length - 1] = longer;
    else packed.push(line);
  }
  return packed;
}

export function exchanges(calls: readonly OracleCall[], marksKnown = false, limit = LINES): Inline[] {
  return firstLines(calls, limit, (call) => [exchange(call), marksKnown && call.reused ? muted("\u00a0known") : ""]);
}

/** Two columns. An application is named in the first of them that has a value for it. */
function wantedAndGot({ mismatches }: SynthesisRound): Inline[][] {
  const equals = (left: Term, value: Inline): Inline => code(briefValue(left), " = ", value);
  const wantedLine = ({ application: left, wanted }: Mismatch): Inline =>
    equals(left, wanted ? good(briefValue(wanted)) : "?");
  return mismatches.some(({ wanted }) => wanted)
    ? [firstLines(mismatches, LINES, wantedLine), firstLines(mismatches, LINES, (it) => code(gotten(it)))]
    : [[], firstLines(mismatches, LINES, (it) => equals(it.application, gotten(it)))];
}

export function gotten({ wanted, got }: Mismatch): Inline {
  return wanted === got ? briefValue(got) : bad(briefValue(got));
}
