// The output of `check-synth`: the verdict, what it rests on, and then the run.
import type { Example, Run, SynthesisOutput } from "../../session/outputs.js";
import type { Found } from "../../synthesis/problem.js";
import type { Substitution, Term } from "../../terms/term.js";
import { bad, code, good, note, paragraph, row, section, table, type Block, type Row } from "../document/blocks.js";
import { counted, firstRows, sentence } from "../document/words.js";
import { caveatsOf } from "../synthesis-response.js";
import { lemmaNote, objectives, undecided, verdict } from "./answers.js";
import { application, briefValue, definitions, fullValue, modelTable } from "./formulas.js";
import { finishedRun } from "./run.js";

const EXAMPLE_ROWS = 20;
const TRACE_ROWS = { told: 7, first: 5, last: 15 };

export function synthesisBlocks({ answer, examples, run }: SynthesisOutput): Block[] {
  switch (answer.kind) {
    case "solved":
      return [
        verdict("good", "solved", `Proved to meet the specification. Engine: ${answer.engine}.`),
        ...solutionBlocks(answer),
        ...lemmaNote(answer.lemmas),
        ...evidence(answer.solution, examples, run),
      ];
    case "tested": {
      const label = `tested on ${answer.inputs} input${answer.inputs === 1 ? "" : "s"}, not proved`;
      return [
        verdict("warning", label, `No test refuted it, but another input might. Engine: ${answer.engine}.`),
        ...solutionBlocks(answer),
        ...evidence(answer.solution, examples, run),
      ];
    }
    case "infeasible": {
      const { reason, witness = new Map(), trace = [] } = answer;
      const where = witness.size > 0 ? [paragraph("No function meets the specification at:")] : [];
      return [
        verdict("bad", "infeasible", `Reason: ${sentence(reason)}`),
        ...where,
        ...modelTable(witness),
        ...traceBlocks(trace),
        ...lemmaNote(answer.lemmas),
        ...finishedRun(run),
      ];
    }
    case "fail":
      return [...undecided("fail", answer), ...evidence(new Map(), examples, run)];
  }
}

function solutionBlocks(answer: Found): Block[] {
  const isRoutine = (caveat: string): boolean => /^[\d,]+ inputs?:/.test(caveat);
  return [
    ...definitions(answer),
    ...objectives(answer.objectives?.map(fullValue), answer.optimal === false ? "Best found" : undefined),
    ...caveatsOf(answer).map((caveat) => {
      const text = sentence(caveat[0].toUpperCase() + caveat.slice(1));
      return isRoutine(caveat) ? paragraph(text) : note("warning", text);
    }),
  ];
}

/** The reason tells a short trace in full. Of a long one, the last states matter most. */
function traceBlocks(trace: readonly Term[]): Block[] {
  if (trace.length <= TRACE_ROWS.told) return [];
  const rows = trace.map((state, step) => ({ state, step }));
  const shown = (some: typeof rows): Row[] => some.map(({ state, step }) => row(`${step}`, code(briefValue(state))));
  const skipped = trace.length - TRACE_ROWS.first - TRACE_ROWS.last;
  const gap = { gap: counted(skipped, "more step") };
  const all =
    skipped > 1
      ? [...shown(rows.slice(0, TRACE_ROWS.first)), gap, ...shown(rows.slice(-TRACE_ROWS.last))]
      : shown(rows);
  return section(`A trace of ${counted(trace.length, "state")}`, false, table(all, ["Step", "State"]));
}

function evidence(solution: Substitution, examples: readonly Example[], run: Run): Block[] {
  const rows = table(firstRows(examples, EXAMPLE_ROWS, exampleRow), ["Example", "Wanted", "Got"]);
  return [
    ...finishedRun(run, { values: solution, examples }),
    ...section(counted(examples.length, "example"), false, rows),
  ];
}

function exampleRow({ symbol, inputs, wanted, got }: Example): Row {
  const result = got ? code(briefValue(got), " ", got === wanted ? good("✓") : bad("✗")) : "";
  return row(code(application(symbol.name, inputs)), code(briefValue(wanted)), result);
}
