// What `%help`, `%state`, `%assumptions` and inspection show.
import type { CellSummary, HelpSection, OracleRecord, Setting } from "../../session/outputs.js";
import type { Inspection } from "../../session/requests.js";
import { showValue } from "../../terms/printing/readable.js";
import { signatureOf } from "../../terms/sort.js";
import { valueTerm } from "../../terms/term.js";
import {
  bad,
  code,
  figures,
  muted,
  paragraph,
  row,
  section,
  strong,
  table,
  type Block,
  type Inline,
} from "../document/blocks.js";
import { counted, firstLines, firstRows } from "../document/words.js";
import { oracleCharts } from "../pictures/oracles.js";
import { chartsFigure } from "../plot/layout.js";
import { application, clipped, coloured } from "./formulas.js";

const ASSUMPTION_ROWS = 12;
const FOLDED_ROWS = 200;
const COMMAND_LINES = 50;

/** Sets what stands between backquotes as code. */
export function prose(text: string): Inline {
  return text.split(/`([^`\n]+)`/).map((part, i) => (i % 2 === 1 ? code(part) : part));
}

export function helpBlocks(sections: readonly HelpSection[]): Block[] {
  return sections.flatMap(({ title, text, entries }, i) =>
    section(strong(title), i === 0 || sections.length <= 3, [
      ...(text ? [paragraph(prose(text))] : []),
      ...table(entries.map(({ usage, doc }) => row(code(usage), prose(doc)))),
    ]),
  );
}

export function stateBlocks(cells: readonly CellSummary[], options: readonly Setting[]): Block[] {
  const rows = cells.map(({ name, inForce, problem }) => {
    const commands = firstLines(inForce, COMMAND_LINES, (text) => code(coloured(clipped(text.replace(/\s+/g, " ")))));
    return { cells: [[muted(name)], [...commands, ...(problem ? [bad(`✗ ${problem}`)] : [])]] };
  });
  const blocks = [
    ...table(rows, ["Cell", "In force"]),
    ...table(
      options.map(({ keyword, value }) => row(code(keyword), code(value))),
      ["Option", "Value"],
    ),
  ];
  return blocks.length > 0 ? blocks : [paragraph(muted("Nothing is declared or asserted above this cell."))];
}

export function assumptionBlocks(oracles: readonly OracleRecord[]): Block[] {
  if (oracles.length === 0) return [paragraph(muted("No oracle function is declared above this cell."))];
  return oracles.flatMap((record) => {
    const title = [code(strong(record.symbol.name)), muted(`: ${counted(record.total, "assumption")}`)];
    return record.total === 0 ? [paragraph(title)] : section(title, true, recordBlocks(record));
  });
}

function recordBlocks(record: OracleRecord): Block[] {
  const charts = oracleCharts(record);
  const rest = record.points.length > ASSUMPTION_ROWS ? answers(record, FOLDED_ROWS) : [];
  return [
    ...figures(charts.length > 0 ? [chartsFigure(charts)] : []),
    ...answers(record, ASSUMPTION_ROWS),
    ...section(muted(record.total <= FOLDED_ROWS ? "All of them" : "More of them"), false, rest),
  ];
}

function answers({ symbol, points, total }: OracleRecord, limit: number): Block[] {
  const { parameters, result } = signatureOf(symbol.sort);
  const show = ({ inputs, output }: (typeof points)[number]) => {
    const args = inputs.map((input, i) => valueTerm(input, parameters[i]));
    return row(
      code(application(symbol.name, args)),
      code("= ", coloured(clipped(showValue(valueTerm(output, result))))),
    );
  };
  return table(firstRows(points, limit, show, total));
}

export function inspectionBlocks({ usage, doc, declaredIn, oracle }: Inspection): Block[] {
  return [
    { kind: "listings", listings: [coloured(usage)] },
    ...(doc ? [paragraph(prose(doc))] : []),
    ...(declaredIn ? [paragraph(muted(`Declared in ${declaredIn}.`))] : []),
    ...(oracle ? [paragraph(`It has given ${counted(oracle.total, "answer")}.`)] : []),
    ...(oracle ? answers(oracle, ASSUMPTION_ROWS) : []),
  ];
}
