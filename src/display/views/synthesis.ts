// The output of `check-synth`: the verdict, what it rests on, and then the run.
import type { Example, Run, SynthesisOutput } from "../../session/outputs.js";
import type { Substitution } from "../../terms/term.js";
import { bad, code, good, paragraph, row, section, table, type Block, type Row } from "../document/blocks.js";
import { counted, firstRows, sentence } from "../document/words.js";
import { exampleCharts } from "../plot/oracles.js";
import { lemmaNote, objectives, undecided, verdict } from "./answers.js";
import { application, briefValue, definitions, fullValue, modelTable } from "./formulas.js";
import { finishedRun } from "./run.js";

const EXAMPLE_ROWS = 20;

export function synthesisBlocks({ answer, examples, run }: SynthesisOutput): Block[] {
  switch (answer.kind) {
    case "solved":
      return [
        verdict("good", "solved", `Proved to meet the specification. Engine: ${answer.engine}.`),
        ...definitions(answer.solution),
        ...objectives(answer.objectives?.map(fullValue)),
        ...lemmaNote(answer.lemmas),
        ...evidence(answer.solution, examples, run),
      ];
    case "tested": {
      const label = `tested on ${answer.inputs} input${answer.inputs === 1 ? "" : "s"}, not proved`;
      return [
        verdict("warning", label, `No test refuted it, but another input might. Engine: ${answer.engine}.`),
        ...definitions(answer.solution),
        ...objectives(answer.objectives?.map(fullValue)),
        ...evidence(answer.solution, examples, run),
      ];
    }
    case "infeasible": {
      const { reason, witness = new Map() } = answer;
      const where = witness.size > 0 ? [paragraph("No function meets the specification at:")] : [];
      return [
        verdict("bad", "infeasible", `Reason: ${sentence(reason)}`),
        ...where,
        ...modelTable(witness),
        ...finishedRun(run),
      ];
    }
    case "fail":
      return [...undecided("fail", answer), ...evidence(new Map(), examples, run)];
  }
}

function evidence(solution: Substitution, examples: readonly Example[], run: Run): Block[] {
  const charts = [...solution].flatMap(([symbol, definition]) => {
    const own = examples.filter((example) => example.symbol === symbol);
    return own.length > 1 ? exampleCharts(symbol, definition, own) : [];
  });
  const rows = table(firstRows(examples, EXAMPLE_ROWS, exampleRow), ["Example", "Wanted", "Got"]);
  return [...finishedRun(run, { charts }), ...section(counted(examples.length, "example"), false, rows)];
}

function exampleRow({ symbol, inputs, wanted, got }: Example): Row {
  const result = got ? code(briefValue(got), " ", got === wanted ? good("✓") : bad("✗")) : "";
  return row(code(application(symbol.name, inputs)), code(briefValue(wanted)), result);
}
