// The output of `check-sat`: the verdict, what it rests on, and then the run.
import type { Run, SatOutput } from "../../session/outputs.js";
import type { Sat, SmtoAnswer, SuggestedLemma } from "../../smto/problem.js";
import { printTerm } from "../../terms/printing/print.js";
import { printIndented, showValue } from "../../terms/printing/readable.js";
import { Real } from "../../terms/sort.js";
import { isApply, literal, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { code, figures, note, row, section, table, type Block } from "../document/blocks.js";
import { counted, firstRows, sentence } from "../document/words.js";
import { structureFigures } from "../pictures/structures.js";
import { lemmaNote, objectives, undecided, verdict } from "./answers.js";
import { brief, coloured, fullValue, modelTable } from "./formulas.js";
import { finishedRun, usesOracles } from "./run.js";

const CHOICE_ROWS = 20;

export function satBlocks({ answer, run }: SatOutput): Block[] {
  const account = finishedRun(run, {
    isUnsat: answer.kind === "unsat",
    values: answer.kind === "sat" ? answer.model : undefined,
  });
  return [...answerBlocks(answer, run), ...suggestions(answer.suggestions), ...account];
}

function answerBlocks(answer: SmtoAnswer, run: Run): Block[] {
  switch (answer.kind) {
    case "sat":
      return modelBlocks(answer, run);
    case "unsat": {
      const gloss = answer.paretoFront
        ? `The Pareto front is complete, with ${counted(answer.paretoFront, "model")}. The next check starts it again.`
        : `No model satisfies the assertions${usesOracles(run) ? " and what the oracles have said" : ""}.`;
      return [verdict("bad", "unsat", gloss), ...lemmaNote(answer.lemmas)];
    }
    case "unknown":
      return undecided("unknown", answer);
  }
}

function modelBlocks(answer: Sat, run: Run): Block[] {
  const { model, optima, optimal, reason = "" } = answer;
  const holds = `The assertions hold under this model${usesOracles(run) ? " and the real oracles" : ""}`;
  const caveat = "Provisional: a constraint oracle might yet say something that refutes this model.";
  return [
    optimal === false
      ? verdict("warning", "best found", `${holds}, but it is not proved optimal: ${sentence(reason)}`)
      : verdict("good", "sat", model.size > 0 ? `${holds}.` : "The assertions hold."),
    ...modelTable(model),
    ...(optimal === false ? objectives(optima?.map(asDecimal), "Best value") : objectives(optima)),
    ...(answer.provisional ? [note("warning", caveat)] : []),
    ...lemmaNote(answer.lemmas),
    ...section("Left open by the theories, and chosen by the solver", true, choices(answer.choices)),
    ...figures(structureFigures([...model].map(([{ name }, value]) => [name, value]))),
  ];
}

/** A search ends at a double, which nobody wants to read as a fraction. */
function asDecimal(optimum: string): string {
  const [, sign, numerator, denominator] = /^(\(- )?\(\/ (\d+)(?:\.0)? (\d+)(?:\.0)?\)\)?$/.exec(optimum) ?? [];
  if (!numerator) return optimum.replace(/^\(- ([\d.]+)\)$/, "-$1");
  return showValue(literal(Rational.of(BigInt(numerator) * (sign ? -1n : 1n), BigInt(denominator)), Real));
}

function suggestions(suggested: readonly SuggestedLemma[] = []): Block[] {
  return suggested.flatMap(({ formula, answers }): Block[] => [
    note("info", `This guess fits ${counted(answers, "answer")}. Nothing rests on it; if you trust it, assert it:`),
    { kind: "listings", listings: [coloured(printIndented(`(assert-lemma ${printTerm(formula)})`))] },
  ]);
}

function choices(chosen: ReadonlyMap<Term, Term> = new Map()): Block[] {
  // Arithmetic on algebraic numbers is beyond the evaluator, but leaves nothing to choose.
  const open = [...chosen].filter(([term]) => !subterms(term).some((part) => isApply(part, "root-obj")));
  return table(firstRows(open, CHOICE_ROWS, ([term, value]) => row(brief(term), code("= ", fullValue(value)))));
}
