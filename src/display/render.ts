// Outputs as MIME bundles.
import type { OracleCall } from "../oracles/oracle.js";
import type { OracleOutput } from "../oracles/output.js";
import type { Output } from "../session/outputs.js";
import { printTerm } from "../terms/printing/print.js";
import { printIndented } from "../terms/printing/readable.js";
import { code, figures, muted, note, paragraph, row, section, strong, table, type Block } from "./document/blocks.js";
import { toHtml } from "./document/html.js";
import { toText } from "./document/text.js";
import { counted, firstRows } from "./document/words.js";
import { structureFigures } from "./pictures/structures.js";
import { chartsFigure } from "./plot/layout.js";
import { toPdf } from "./plot/pdf.js";
import { toSvg } from "./plot/svg.js";
import { responseOf } from "./responses.js";
import { brief, clipped, coloured, fullValue, names, valueTable } from "./views/formulas.js";
import { allModelsBlocks } from "./views/models.js";
import { assumptionBlocks, helpBlocks, prose, stateBlocks } from "./views/reference.js";
import { exchanges } from "./views/rounds.js";
import { pausedRun, tally } from "./views/run.js";
import { satBlocks } from "./views/satisfiability.js";
import { synthesisBlocks } from "./views/synthesis.js";

/** One output in several forms, by MIME type. */
export type Bundle = Record<string, string> & { "text/plain": string };

/** Streams, plain responses and errors have messages of their own in a notebook. */
export type RichOutput = Exclude<Output, { kind: "stream" | "response" | "error" }>;

const CALL_LINES = 50;
const CORE_ROWS = 100;

export function bundleOf(blocks: readonly Block[]): Bundle {
  return { "text/plain": toText(blocks), "text/html": toHtml(blocks) };
}

export function render(output: RichOutput): Bundle {
  return output.kind === "display" ? usersBundle(output) : bundleOf(blocksOf(output));
}

/**
 * The output as a series of displays, in which each figure stands alone. An export picks one form of each display, so a
 * figure would otherwise displace the words around it.
 */
export function displaysOf(output: RichOutput): Bundle[] {
  if (output.kind === "display") return [usersBundle(output)];
  const parts: Block[][] = [[]];
  for (const block of blocksOf(output)) {
    if (block.kind === "figure") parts.push([block], []);
    else parts[parts.length - 1].push(block);
  }
  const kept = parts.length === 1 ? parts : parts.filter((blocks) => blocks.length > 0);
  return kept.map((blocks) => ({ ...bundleOf(blocks), ...imagesOf(blocks[0]) }));
}

function imagesOf(block?: Block): Record<string, string> {
  if (block?.kind !== "figure") return {};
  return { "image/svg+xml": toSvg(block.figure), "application/pdf": btoa(toPdf(block.figure)) };
}

/** Several outputs as one display. */
export function drawTogether(outputs: readonly Output[]): { text: string; html: string } {
  const blocks = outputs.flatMap((output): Block[] => {
    if (output.kind === "response") return [paragraph(code(output.text))];
    return output.kind === "stream" || output.kind === "display" || output.kind === "error" ? [] : blocksOf(output);
  });
  return { text: toText(blocks), html: toHtml(blocks) };
}

function usersBundle({ mime, data, text }: OracleOutput & { kind: "display" }): Bundle {
  return { "text/plain": text ?? (mime === "text/markdown" ? data : `<${mime}>`), [mime]: data };
}

function blocksOf(output: Exclude<RichOutput, { kind: "display" }>): Block[] {
  switch (output.kind) {
    case "check-sat":
      return satBlocks(output);
    case "check-allsat":
      return [...allModelsBlocks(output.answer), paragraph(muted(tally(output.run)))];
    case "check-synth":
      return synthesisBlocks(output);
    case "paused":
      return pausedRun(output.run);
    case "model":
      return [{ kind: "listings", listings: [coloured(responseOf(output) ?? "")] }];
    case "values": {
      const entries = output.values.map(({ text, value }) => [text, value] as const);
      return [...valueTable(entries), ...figures(structureFigures(entries)), ...callBlocks(output.calls)];
    }
    case "objectives":
      return table(output.optima.map(({ text, optimum }) => row(code(strong(text)), code("= ", coloured(optimum)))));
    case "term": {
      const { term, calls } = output;
      const text =
        term.kind === "literal" ? fullValue(term) : coloured(printIndented(printTerm(term, { share: true })));
      return [
        term.kind === "literal" ? paragraph(code(text)) : { kind: "listings", listings: [text] },
        ...figures(structureFigures([["", term]])),
        ...callBlocks(calls),
      ];
    }
    case "core":
      return coreBlocks(output);
    case "unavailable":
      return [note("warning", prose(output.message))];
    case "notice":
      return [note(output.level === "success" ? "good" : output.level, prose(output.message))];
    case "plot":
      return figures([chartsFigure([output.plot])]);
    case "module":
      return [paragraph(muted(output.names.length > 0 ? ["Exports ", names(output.names)] : "No exports."))];
    case "help":
      return helpBlocks(output.sections);
    case "state":
      return stateBlocks(output.cells, output.options);
    case "assumptions":
      return assumptionBlocks(output.oracles);
  }
}

function callBlocks(calls: readonly OracleCall[]): Block[] {
  const reused = calls.filter((call) => call.reused).length;
  const title = `${counted(reused, "assumption")} reused · ${counted(calls.length - reused, "new oracle call")}`;
  return section(muted(title), false, table(exchanges(calls, true, CALL_LINES).map((line) => row(line))));
}

function coreBlocks({ members, assumptions }: Output & { kind: "core" }): Block[] {
  if (members.length + assumptions.length === 0) {
    return [paragraph("The core is empty: the assertions that have no name are unsatisfiable by themselves.")];
  }
  return [
    ...table(
      firstRows(members, CORE_ROWS, (member) => row(code(clipped(member)))),
      ["Unsatisfiable core"],
    ),
    ...table(
      firstRows(assumptions, CORE_ROWS, (term) => row(brief(term))),
      ["What the oracles said that mattered"],
    ),
  ];
}
