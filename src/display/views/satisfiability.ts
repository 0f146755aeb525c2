// The output of `check-sat`: the verdict, what it rests on, and then the run.
import type { SatOutput } from "../../session/outputs.js";
import type { Term } from "../../terms/term.js";
import { code, note, row, section, table, type Block } from "../document/blocks.js";
import { firstRows } from "../document/words.js";
import { lemmaNote, objectives, undecided, verdict } from "./answers.js";
import { brief, fullValue, modelTable } from "./formulas.js";
import { finishedRun, usesOracles } from "./run.js";

const CHOICE_ROWS = 20;

export function satBlocks({ answer, run }: SatOutput): Block[] {
  switch (answer.kind) {
    case "sat": {
      const gloss = `The assertions hold under this model${usesOracles(run) ? " and the real oracles" : ""}.`;
      const caveat = "Provisional: a constraint oracle might yet say something that refutes this model.";
      return [
        verdict("good", "sat", answer.model.size > 0 ? gloss : "The assertions hold."),
        ...modelTable(answer.model),
        ...objectives(answer.optima),
        ...(answer.provisional ? [note("warning", caveat)] : []),
        ...lemmaNote(answer.lemmas),
        ...section("Left open by the theories, and chosen by the solver", true, choices(answer.choices)),
        ...finishedRun(run),
      ];
    }
    case "unsat": {
      const gloss = `No model satisfies the assertions${usesOracles(run) ? " and what the oracles have said" : ""}.`;
      return [verdict("bad", "unsat", gloss), ...lemmaNote(answer.lemmas), ...finishedRun(run, { isUnsat: true })];
    }
    case "unknown":
      return [...undecided("unknown", answer), ...finishedRun(run)];
  }
}

function choices(chosen: ReadonlyMap<Term, Term> = new Map()): Block[] {
  return table(firstRows([...chosen], CHOICE_ROWS, ([term, value]) => row(brief(term), code("= ", fullValue(value)))));
}
