// The rounds of a run as a table. However long the run, the table shows its start and its end.
import type { OracleCall } from "../oracles/oracle.js";
import type { NumberedStep, Run, Step } from "../session/outputs.js";
import type { SynthesisRound } from "../synthesis/problem.js";
import type { Substitution, Term } from "../terms/term.js";
import { bad, code, good, muted, plain, section, table, type Block, type Inline, type Row } from "./document.js";
import { brief, briefValue, equation, exchange } from "./formulas.js";
import { counted, firstLines, grouped } from "./words.js";

export type Mismatch = SynthesisRound["mismatches"][number];

/** How many rounds show from the start and from the end, and how many of the others can be unfolded. */
const FIRST = 6;
const LAST = 10;
const FOLDED = 150;
/** The lines of a cell, before it counts the rest. */
const LINES = 4;
const LINE_LENGTH = 36;

const HEADS = {
  "check-sat": ["#", "Guess", "Already known", "Oracles said, now assumed", "Check"],
  "check-synth": ["#", "Candidate", "Counterexample", "Wanted", "Got", "Oracles said", "Constraint added", "Check"],
};

export const OUTCOMES: Record<SynthesisRound["outcome"], Inline> = {
  refuted: bad("✗\u00a0refuted"),
  proved: good("✓\u00a0proved"),
  tested: good("✓\u00a0tested"),
  undecided: muted("?\u00a0undecided"),
};

export function consistency(isConsistent: boolean): Inline {
  return isConsistent ? good("✓\u00a0consistent") : OUTCOMES.refuted;
}

export function roundCount({ steps }: Run): number {
  return steps.at(-1)?.number ?? 0;
}

/** While the run goes on, the middle is left out, since each update would fold it again. */
export function roundsTable(run: Run, isLive: boolean): Block[] {
  const { steps, query } = run;
  const rows = (start: number, end: number): Row[] => rowsOf(steps, start, end);
  if (steps.length <= FIRST + LAST + 2) return table(rows(0, steps.length), HEADS[query]);
  const tail = steps.length - LAST;
  const gap = { gap: counted(steps[tail].number - steps[FIRST].number, "more round") };
  const ends = table([...rows(0, FIRST), gap, ...rows(tail, steps.length)], HEADS[query]);
  if (isLive) return ends;
  const end = Math.min(tail, FIRST + FOLDED);
  const title = `Rounds ${steps[FIRST].number} to ${grouped(steps[end - 1].number)}`;
  return [...ends, ...section(muted(title), false, table(rows(FIRST, end), HEADS[query]))];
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
      return [assignments(step.model, earlier), exchanges(old), exchanges(recent), [consistency(step.consistent)]];
    }
    case "round":
      return [
        assignments(step.candidate, earlier),
        assignments(step.counterexample ?? new Map()),
        ...wantedAndGot(step),
        exchanges(step.calls, true),
        firstLines(step.added, LINES, brief),
        [OUTCOMES[step.outcome]],
      ];
  }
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
  const isAnyWanted = mismatches.some(({ wanted }) => wanted);
  const equals = (application: Term, value: Inline): Inline => [brief(application), code(" = ", value)];
  const left = ({ application, wanted }: Mismatch): Inline =>
    equals(application, wanted ? good(briefValue(wanted)) : "?");
  const right = (mismatch: Mismatch): Inline =>
    isAnyWanted ? gotten(mismatch) : equals(mismatch.application, gotten(mismatch));
  return [isAnyWanted ? firstLines(mismatches, LINES, left) : [], firstLines(mismatches, LINES, right)];
}

export function gotten({ wanted, got }: Mismatch): Inline {
  return code(wanted === got ? briefValue(got) : bad(briefValue(got)));
}
