// The output of `check-allsat`: a table of values, their count, and whether they are all.
import type { AllModels, ModelTable } from "../../smto/models/all-models.js";
import { printTerm } from "../../terms/printing/print.js";
import { code, note, row, strong, table, type Block } from "../document/blocks.js";
import { counted, firstRows, sentence } from "../document/words.js";
import { block } from "../synthesis-response.js";
import { lemmaNote, verdict } from "./answers.js";
import { clipped, fullValue } from "./formulas.js";
import { prose } from "./reference.js";

/** The most rows of a finished table, and of one that is drawn again and again as it grows. */
const ROWS = { final: 1000, live: 100 };

export function modelRows({ headings, rows }: ModelTable, stage: keyof typeof ROWS): Block[] {
  if (headings.length === 0 || rows.length === 0) return [];
  const shown = firstRows(rows, ROWS[stage], (values) => row(...values.map((value) => code(fullValue(value)))));
  return [
    {
      kind: "panel",
      blocks: table(
        shown,
        headings.map((heading) => clipped(heading)),
      ),
    },
  ];
}

export function allModelsBlocks(answer: AllModels): Block[] {
  const { rows, complete, hint, lemmas } = answer;
  const tone = !complete ? "warning" : rows.length > 0 ? "good" : "bad";
  const gloss = completeness(answer);
  return [
    ...modelRows(answer, "final"),
    verdict(tone, counted(rows.length, "model"), sentence(gloss[0].toUpperCase() + gloss.slice(1))),
    ...(hint ? [note("info", strong("Hint: "), prose(hint))] : []),
    ...lemmaNote(lemmas),
  ];
}

/** Each model as `get-value` would give it, and then the count as a comment. */
export function allModelsResponse(answer: AllModels): string {
  const { headings, rows } = answer;
  const models = rows.map(
    (values) => `(${values.map((value, i) => `(${headings[i]} ${printTerm(value)})`).join(" ")})`,
  );
  return `${block(models)}\n; ${counted(rows.length, "model")}, ${completeness(answer).replace(/\s+/g, " ")}`;
}

/** The fields of `smto solve --json`. */
export function allModelsFields({ kind, headings, rows, complete, reason, lemmas }: AllModels): object {
  const models = rows.map((values) => Object.fromEntries(values.map((value, i) => [headings[i], printTerm(value)])));
  return { verdict: kind, models, complete, reason, lemmas: lemmas?.length ? lemmas : undefined };
}

function completeness({ complete, reason }: AllModels): string {
  return complete ? "proved to be all" : `there may be more: ${reason}`;
}
