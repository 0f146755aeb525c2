// Exercises: a cell with a blank in it waits for its answer, and a `%check` cell judges the cell above it.
import { Diagnostic, positionOf, type Source } from "../../../support/diagnostic.js";
import type { Cell } from "../../cells/notebook.js";
import type { Execution } from "../../execution.js";
import type { Fault, Output } from "../../outputs.js";

const BLANK = "???";
/** The codes of two faults that undo their cell without failing it, so that Run All goes on. */
const [UNANSWERED, UNCHECKED] = ["unanswered", "unchecked"];

const QUOTED = String.raw`"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'`;

/** Comments, strings and shell commands, where question marks are only text. */
const PROSE = {
  commands: /;.*|"[^"]*"|\|[^|]*\||^\s*%.*/gm,
  python: new RegExp(String.raw`"""[^]*?"""|'''[^]*?'''|${QUOTED}|(#|^\s*[!%]|= *[!%]).*`, "gm"),
  javascript: new RegExp(String.raw`\x60[^\x60]*\x60|${QUOTED}|//.*|/\*[^]*?\*/`, "g"),
};

/** Keeps a cell that has a blank from running. `magic` is its cell magic, if it has one. */
export function refuseBlanks(source: Source, magic: string | undefined, { state }: Execution): void {
  if (!source.text.includes(BLANK)) return;
  const prose = !magic ? PROSE.commands : ["%%js", "%%ts"].includes(magic) ? PROSE.javascript : PROSE.python;
  const code = source.text.replace(prose, (text) => " ".repeat(text.length));
  const isOwnName =
    !magic && (state.scope.symbol(BLANK) || /\(\s*((declare|define|synth)-\S+\s+|\()\?{3}\s/.test(code));
  const start = code.search(magic ? /\?{3}/ : /(?<![^\s()])\?{3}(?![^\s()])/);
  if (isOwnName || start < 0) return;
  const span = { source, start, end: start + BLANK.length };
  const message = `Not answered yet. Replace ${BLANK} in line ${positionOf(span).line}, and run this cell again.`;
  throw new Diagnostic(UNANSWERED, message, { span });
}

/** Runs a `%check` cell, which leaves nothing behind. */
export async function checkExercise(execution: Execution, run: () => Promise<void>): Promise<void> {
  try {
    const answer = execution.position.above.findLast((cell) => !isCheckCell(cell));
    const fault = answer?.contribution.fault;
    if (fault?.code === UNANSWERED) throw new Diagnostic(UNCHECKED, "Not checked: the cell above is not answered yet.");
    if (answer && fault) {
      const hint = "Mend that cell and run it, and then this one.";
      throw new Diagnostic("expectation", `There is no answer to check: ${answer.name} failed.`, { hint });
    }
    if (execution.state.scope.symbol("expect"))
      throw new Diagnostic("expectation", "Nothing can be checked, since a cell above has taken the name expect.");
    await run();
  } finally {
    execution.parts.splice(0, Infinity, { kind: "check" });
    execution.state = execution.position.state;
    execution.failedToCheck = false;
  }
}

/** What to show in place of an error, if a cell only waits for an answer. nbgrader gives no marks for stderr. */
export function reminderOf({ code, message }: Fault): Output | undefined {
  if (code === UNANSWERED) return { kind: "notice", level: "info", message };
  return code === UNCHECKED ? { kind: "stream", name: "stderr", text: `${message}\n` } : undefined;
}

/** A cell that was meant to give a newer answer than the last one, but failed or has a blank. */
export function lostAnswer({ position, state }: Execution): string | undefined {
  for (const cell of position.above.toReversed()) {
    const { before, after, fault } = cell.contribution;
    if (before.lastQuery !== state.lastQuery || after.lastQuery !== state.lastQuery) break;
    if (fault?.code === UNANSWERED) return `${cell.name} is not answered yet`;
    const failed = fault?.span?.source.text.replace(PROSE.commands, "") ?? "";
    if (!isCheckCell(cell) && /\(\s*(check-|optimize-synth)/.test(failed))
      return `${cell.name} failed, so its query has no answer`;
  }
  return undefined;
}

function isCheckCell({ recording }: Cell): boolean {
  return recording.parts[0]?.kind === "check";
}
