// How a query went, or how it is going: all that stands under its verdict.
import type { Run } from "../../session/outputs.js";
import {
  code,
  figures,
  joined,
  muted,
  paragraph,
  row,
  section,
  table,
  type Block,
  type Inline,
} from "../document/blocks.js";
import { counted, duration } from "../document/words.js";
import { roundFigures, runFigures, type Findings } from "../pictures/choice.js";
import { progressCharts } from "../pictures/progress.js";
import { chartsFigure } from "../plot/layout.js";
import { clipped } from "./formulas.js";
import { modelRows } from "./models.js";
import { lastPhase, latestPhases } from "./phases.js";
import { roundCount, roundsTable } from "./rounds.js";

/** Under a picture, a table of more rounds than this starts folded. */
const OPEN_ROUNDS = 6;
/** A quicker query gets no account of its time. */
const NOTABLE_MS = 20;

export function usesOracles(run: Run): boolean {
  return run.oracles.length > 0 || run.calls > 0;
}

/** A plain SMT query has no rounds worth showing. */
function hasRounds(run: Run): boolean {
  return run.query === "check-synth" || usesOracles(run) || roundCount(run) > 1;
}

/** "7 rounds · 3 assumptions reused · 9 new oracle calls · 43 ms" */
export function tally(run: Run): Inline {
  const rounds = roundCount(run) > 0 && hasRounds(run) ? [counted(roundCount(run), "round")] : [];
  const calls = [`${counted(run.reused, "assumption")} reused`, counted(run.calls, "new oracle call")];
  return joined([...rounds, ...(usesOracles(run) ? calls : []), duration(run.milliseconds.total)], " · ");
}

interface Ending extends Findings {
  readonly isUnsat?: boolean;
}

export function finishedRun(run: Run, { isUnsat = false, ...findings }: Ending = {}): Block[] {
  if (!hasRounds(run)) return [];
  const pictures = runFigures(run, findings);
  const isStepped = run.resumedAfter !== undefined;
  // The table of a single round would only repeat that round's phases.
  const isUnfolded = isStepped ? roundCount(run) > 1 : pictures.length === 0 || roundCount(run) <= OPEN_ROUNDS;
  return [
    paragraph(tally(run)),
    ...latestPhases(run),
    ...(isStepped && isUnsat ? lastPhase() : []),
    ...figures(pictures),
    ...section(isStepped ? "All rounds" : "Rounds", isUnfolded, roundsTable(run, isUnsat ? "exhausted" : undefined)),
    ...section("Where the time went", false, timeBars(run)),
  ];
}

export function liveRun(run: Run): Block[] {
  const activity = run.activity.map(({ engine, text }) => row(muted(`${engine}:`), clipped(text)));
  const [best, charts] = [run.improvements?.at(-1), progressCharts(run)];
  return [
    { kind: "verdict", tone: "info", word: run.query === "check-sat" ? "solving…" : "searching…", gloss: tally(run) },
    ...table([...(best ? [row(muted("best so far:"), code(String(best.value)))] : []), ...activity]),
    ...figures(charts.length > 0 ? [chartsFigure(charts)] : []),
    ...(run.models ? modelRows(run.models, "live") : roundsTable(run, "live")),
  ];
}

/** What is left on show when an error ends a query. */
export function abandonedRun(run?: Run): Block[] {
  return [
    { kind: "verdict", tone: "warning", word: "stopped", gloss: run && tally(run) },
    ...section("Rounds", true, run ? roundsTable(run) : []),
  ];
}

export function pausedRun(run: Run): Block[] {
  const gloss = [code("%step"), ` runs the ${roundCount(run) > 0 ? "next" : "first"} round.`];
  return [
    { kind: "verdict", tone: "info", word: "paused", gloss },
    ...latestPhases(run),
    ...(roundCount(run) > 0 ? [paragraph(muted("So far: ", tally(run)))] : []),
    ...figures(roundFigures(run)),
    ...section("All rounds so far", false, roundCount(run) > 1 ? roundsTable(run) : []),
  ];
}

function timeBars({ query, milliseconds: { total, oracles, synthesis, verification } }: Run): Block[] {
  if (total < NOTABLE_MS) return [];
  const parts = query === "check-sat" ? { oracles } : { synthesis, verification, oracles };
  const rest = total - Object.values(parts).reduce((sum, part) => sum + part, 0);
  const all = Object.entries({ ...parts, [query === "check-sat" ? "solving" : "other"]: rest });
  const bars = all
    .filter(([, spent]) => spent > 0)
    .map(([label, spent]) => ({ label, share: Math.min(1, spent / total), text: duration(spent) }));
  return [{ kind: "bars", bars }];
}
