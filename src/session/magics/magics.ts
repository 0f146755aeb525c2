// The magics. A cell may open with any number of line magics, then hold commands or one cell magic.
import { didYouMean } from "../../language/suggest.js";
import { languageOf, LANGUAGES, type Language } from "../../oracles/code.js";
import { Diagnostic, type Source, type Span } from "../../support/diagnostic.js";
import { helpOn } from "../assist/help.js";
import { loadModule } from "../cells/modules.js";
import { runCommands } from "../commands/script.js";
import type { Execution } from "../execution.js";
import type { HelpEntry } from "../outputs.js";
import type { FileSource } from "../services.js";
import type { Origin } from "../state/module.js";
import { showAssumptions } from "./assumptions.js";
import { exportSmt, exportSygus } from "./export.js";
import { summaryOf } from "./state.js";

interface LineMagic extends HelpEntry {
  readonly argument?: "required" | "optional";
  run(argument: string, execution: Execution): void | Promise<void>;
}

const lineMagics = new Map<string, LineMagic>([
  [
    "%help",
    {
      usage: "%help [TOPIC]",
      doc: "Help on a command, operator, option, magic or declared name, or on a whole group of them.",
      argument: "optional",
      run: (topic, execution) => execution.emit(helpOn(topic || undefined, execution.state, execution.services.magics)),
    },
  ],
  [
    "%state",
    {
      usage: "%state",
      doc: "What is declared and asserted here, by cell.",
      run: (_, execution) => execution.emit(summaryOf(execution)),
    },
  ],
  [
    "%assumptions",
    {
      usage: "%assumptions [ORACLE | clear [ORACLE] | save FILE | load FILE]",
      doc: "What each oracle has said. Saving carries costly answers across restarts.",
      argument: "optional",
      run: showAssumptions,
    },
  ],
  [
    "%step",
    {
      usage: "%step",
      doc: "Runs one round of the last query, if it was started under (set-option :stepwise true).",
      run: (_, execution) => step(execution),
    },
  ],
  [
    "%load",
    {
      usage: "%load FILE",
      doc: "Runs a problem file, or loads a module of oracles (.js, .ts, .py or .math).",
      argument: "required",
      run: load,
    },
  ],
  [
    "%export",
    {
      usage: "%export FILE",
      doc: "Writes the latest problem, with the assumptions, as plain SMT-LIB, or as SyGuS if FILE ends in .sl.",
      argument: "required",
      run: exportTo,
    },
  ],
  [
    "%undo",
    {
      usage: "%undo",
      doc: "Drops what the nearest cell above contributed, for the cells below.",
      run: (_, execution) => undo(execution),
    },
  ],
  [
    "%reset",
    {
      usage: "%reset",
      doc: "Drops everything: declarations, options, code and assumptions.",
      run: (_, execution) => reset(execution),
    },
  ],
]);

export function magicEntries(): (HelpEntry & { readonly name: string })[] {
  const cells = Object.entries(LANGUAGES).map(([language, { doc }]) => ({
    name: `%%${language}`,
    usage: `%%${language}`,
    doc,
  }));
  return [...cells, ...[...lineMagics].map(([name, { usage, doc }]) => ({ name, usage, doc }))];
}

interface MagicLine extends Span {
  readonly name: string;
  readonly argument: string;
}

/** The magics that open a cell, and where the rest of it starts. Nothing follows a cell magic but its body. */
export function magicsOf(source: Source): { lines: MagicLine[]; rest: number } {
  const pattern = /((?:\s|;.*$)*)(%%?[A-Za-z][\w-]*|%%?$)(.*)$/muy;
  const lines: MagicLine[] = [];
  let rest = 0;
  for (let found = pattern.exec(source.text); found; found = pattern.exec(source.text)) {
    const [, blank, name, argument] = found;
    rest = pattern.lastIndex;
    lines.push({ source, start: found.index + blank.length, end: rest, name, argument: argument.trim() });
    if (name.startsWith("%%")) break;
  }
  return { lines, rest };
}

export async function runCell(source: Source, execution: Execution): Promise<void> {
  const { lines, rest } = magicsOf(source);
  for (const line of lines) {
    execution.at = line;
    if (line.name.startsWith("%%")) return runCellMagic(line, execution);
    await runLineMagic(line, execution);
    execution.signal.throwIfAborted();
  }
  if (lines.length === 0) return runCommands(execution, source);
  // Blanking the magics keeps every line and column of the commands.
  const text = source.text.slice(0, rest).replace(/[^\r\n]/g, " ") + source.text.slice(rest);
  if (text.trim()) await runCommands(execution, { name: source.name, text });
}

export async function addModule(origin: Origin, execution: Execution): Promise<void> {
  const { services, signal } = execution;
  const module = await loadModule(origin, execution.state, services, signal);
  execution.apply({ kind: "module", module });
  const names = module.code.functions;
  if (names.length > 0) execution.emit({ kind: "module", names });
  services.oraclesAt(execution.state);
}

function runCellMagic(line: MagicLine, execution: Execution): Promise<void> {
  const { source, name, argument, end } = line;
  const language = name.slice(2);
  if (!Object.hasOwn(LANGUAGES, language)) throw unknownMagic(line);
  if (argument)
    throw new Diagnostic("bad-magic", `${name} stands alone on its line.`, {
      hint: "Start the code on the next line.",
    });
  const start = end + (/^\r?\n?/.exec(source.text.slice(end, end + 2))?.[0].length ?? 0);
  return addModule({ language: language as Language, body: { source, start, end: source.text.length } }, execution);
}

async function runLineMagic(line: MagicLine, execution: Execution): Promise<void> {
  const magic = lineMagics.get(line.name);
  if (!magic) throw unknownMagic(line);
  const argument = line.argument.replace(/(^|\s);\s.*/, "").trim();
  if (argument ? !magic.argument : magic.argument === "required") {
    throw new Diagnostic("bad-magic", `This magic is written ${magic.usage}.`, { hint: magic.doc });
  }
  await magic.run(argument, execution);
}

function unknownMagic({ name }: MagicLine): Diagnostic {
  const names = magicEntries().map((entry) => entry.name);
  const hint = didYouMean(name, names) ?? `The magics are ${names.join(", ")}.`;
  return new Diagnostic("unknown-magic", `There is no magic ${name}.`, { hint });
}

async function load(argument: string, execution: Execution): Promise<void> {
  const path = execution.services.pathOf(argument);
  if (languageOf(path)) return addModule({ path }, execution);
  const { files } = execution.services.platform;
  const source: FileSource = { name: argument, text: files.read(path, argument), folder: files.folderOf(path) };
  try {
    await runCommands(execution, source);
  } finally {
    // The file's (exit) ends only the file, and its faults are not cleared by checking the cell again.
    execution.exited = execution.failedToCheck = false;
  }
}

function exportTo(argument: string, execution: Execution): void {
  const path = execution.services.pathOf(argument);
  const { text, summary, omissions } = /\.sl$/i.test(path) ? exportSygus(execution) : exportSmt(execution);
  execution.services.platform.files.write(path, text, argument);
  execution.notify("info", `Wrote ${argument}: ${summary}.`);
  for (const omission of omissions) execution.notify("warning", omission);
}

async function step(execution: Execution): Promise<void> {
  const query = execution.state.lastQuery;
  const started = query?.outcome && execution.services.stepwise.get(query.outcome);
  execution.readsModel = true;
  if (query && !started && query.at.options[":stepwise"]) {
    const { name } = query.command.span.source;
    throw new Diagnostic("nothing-to-step", `The query in ${name} is out of date.`, { hint: "Run that cell again." });
  }
  if (!started) {
    const hint = "Run (set-option :stepwise true), then (check-sat) or (check-synth), in a cell above.";
    throw new Diagnostic("nothing-to-step", "No query is waiting for %step.", { hint });
  }
  execution.emit(await started.proceed(execution));
  execution.apply({ kind: "step" });
}

function undo(execution: Execution): void {
  const { undo } = execution.state;
  execution.apply({ kind: "undo" });
  execution.notify("info", undo ? `Dropped what ${undo.cell} contributed.` : "There is nothing to undo.");
}

function reset(execution: Execution): void {
  execution.services.registry.clear();
  execution.apply({ kind: "reset" });
  execution.notify("info", "Dropped all declarations, options, code and assumptions.");
}
