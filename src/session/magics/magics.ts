// The magics. A cell may open with any number of line magics, then hold commands or one cell magic.
import { didYouMean } from "../../language/suggest.js";
import { languageOf, LANGUAGES, type Language } from "../../oracles/languages.js";
import { Diagnostic, type Source, type Span } from "../../support/diagnostic.js";
import { helpOn } from "../assist/help.js";
import { addModule } from "../code/modules.js";
import { checkExercise, refuseBlanks } from "../commands/expect/exercise.js";
import { runCommands } from "../commands/script.js";
import type { Execution } from "../execution.js";
import type { HelpEntry } from "../outputs.js";
import type { FileSource } from "../services.js";
import { showAssumptions } from "./assumptions.js";
import { drop } from "./drop.js";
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
    "%check",
    {
      usage: "%check",
      doc: "Makes its cell the check of the exercise above: it keeps nothing, and waits while that has a ??? in it.",
      run: () => {},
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
    "%set",
    {
      usage: "%set NAME TERM",
      doc: "Gives a constant this value from here on, in place of any that was defined above.",
      argument: "required",
      run: set,
    },
  ],
  [
    "%drop",
    {
      usage: "%drop CELL...",
      doc: "Retracts cells, such as In[2], in an editor that does not report their deletion.",
      argument: "required",
      run: drop,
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

const IPYTHON_MAGICS = /^%%?(pip|conda|matplotlib|time|timeit|env|cd|run|load_ext|writefile|bash|capture)$/;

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
  if (isPythonSetup(source.text)) {
    return addModule({ language: "python", body: { source, start: 0, end: source.text.length } }, execution);
  }
  const { lines, rest } = magicsOf(source);
  refuseBlanks(source, lines.find(({ name }) => name.startsWith("%%"))?.name, execution);
  const run = (): Promise<void> => runParts(source, lines, rest, execution);
  return lines.some(({ name }) => name === "%check") ? checkExercise(execution, run) : run();
}

/** Lines that can only be meant for Python's environment need no %%python above them. */
function isPythonSetup(text: string): boolean {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  return lines.length > 0 && lines.every((line) => /^(%(pip|conda|matplotlib)\b|![\w./])/.test(line));
}

async function runParts(source: Source, lines: MagicLine[], rest: number, execution: Execution): Promise<void> {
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
  const hint = IPYTHON_MAGICS.test(name)
    ? `${name} works in a cell that starts with %%python.`
    : (didYouMean(name, names) ?? `The magics are ${names.join(", ")}.`);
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

async function exportTo(argument: string, execution: Execution): Promise<void> {
  const path = execution.services.pathOf(argument);
  const { text, summary, omissions } = await (/\.sl$/i.test(path) ? exportSygus(execution) : exportSmt(execution));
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

function set(argument: string, execution: Execution): void {
  const [, quoted, plain, text] = /^(?:\|([^|]*)\||([^\s()|";]+))?\s*(.*)$/.exec(argument) as string[];
  const span = execution.at as Span;
  const name = quoted ?? plain;
  execution.apply({ kind: "set", name, value: { name: "%set", text: name ? text : "" }, span });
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
