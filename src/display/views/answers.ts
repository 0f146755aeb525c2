// The outputs of `check-sat` and `check-synth`: the verdict, what it rests on, and then the run.
import type { Example, Run, SatOutput, SynthesisOutput } from "../../session/outputs.js";
import type { Substitution, Term } from "../../terms/term.js";
import { bad, code, good, note, paragraph, row, section, strong, table } from "../document/blocks.js";
import type { Block, Inline, Row, Tone } from "../document/blocks.js";
import { application, brief, briefValue, definitions, fullValue, modelTable, names } from "./formulas.js";
import { exampleCharts } from "../plot/oracles.js";
import { prose } from "./reference.js";
import { finishedRun, usesOracles } from "./run.js";
import { counted, firstRows, sentence } from "../document/words.js";

const EXAMPLE_ROWS = 20;
const CHOICE_ROWS = 20;

function verdict(tone: Tone, word: string, gloss: Inline): Block {
  return { kind: "verdict", tone, word, gloss };
}

function undecided(word: string, { reason, hint }: { reason: string; hint?: string }): Block[] {
  return [
    verdict("warning", word, `Reason: ${sentence(reason)}`),
    ...(hint ? [note("info", strong("Hint: "), prose(hint))] : []),
  ];
}

function lemmaNote(lemmas: readonly string[] = []): Block[] {
  if (lemmas.length === 0) return [];
  const [noun, verb] = lemmas.length === 1 ? ["lemma", "is"] : ["lemmas", "are"];
  return [note("warning", `This rests on the ${noun} `, names(lemmas), `, which ${verb} taken on trust.`)];
}

function objectives(values: readonly Inline[] = []): Block[] {
  const label = (i: number): string => (values.length === 1 ? "Optimum:" : `Optimum ${i + 1}:`);
  return table(values.map((value, i) => row(label(i), code(value))));
}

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
