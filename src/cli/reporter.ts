import { jsonOf } from "../display/json.js";
import { remarksOn, traceLine } from "../display/remarks.js";
import { responseOf } from "../display/responses.js";
import type { CellEvent, Output, Run } from "../session/outputs.js";
import { whenStopped } from "../smto/interim.js";
import { incomplete } from "../smto/models/all-models.js";
import { writeAll } from "../support/process/blocking.js";
import type { SolveFlags } from "./flags.js";

const [STDOUT, STDERR] = [1, 2];

/** Responses go to standard output, and all else to standard error. */
export class Reporter {
  /** The query that is owed an answer. */
  private owed?: { readonly query: Run["query"]; readonly snapshot?: () => Run };

  constructor(private readonly flags: SolveFlags) {}

  /** Notes which answer is owed if time runs out before the text has even been read. */
  expect(text: string | undefined): void {
    const asks = (command: string): boolean => text?.includes(command) ?? false;
    this.owed =
      asks("check-synth") || asks("optimize-synth")
        ? { query: "check-synth" }
        : asks("check-sat") || asks("check-allsat")
          ? { query: "check-sat" }
          : undefined;
  }

  report(event: CellEvent): void {
    if (event.kind === "output") return this.show(event.output);
    this.owed = { query: this.owed?.snapshot ? this.owed.query : event.snapshot().query, snapshot: event.snapshot };
    if (this.flags.trace && event.step) write(STDERR, `${traceLine(event.step)}\n`);
  }

  show(output: Output): void {
    if (output.kind === "stream") return write(STDERR, output.text);
    if ("run" in output || output.kind === "error") this.owed = undefined;
    const response = this.flags.json ? JSON.stringify(jsonOf(output, this.flags)) : responseOf(output, this.flags);
    if (response !== undefined) write(STDOUT, `${response}\n`);
    for (const line of remarksOn(output, this.flags)) write(STDERR, `${line}\n`);
  }

  giveUp(): never {
    if (this.owed) {
      const { query, snapshot } = this.owed;
      const [reason, run] = ["the time limit was reached", snapshot?.() ?? emptyRun(query)];
      if (run.models) this.show({ kind: "check-allsat", answer: incomplete(run.models, { reason }), run });
      else if (query === "check-sat") this.show({ kind: query, answer: whenStopped(run.interim, { reason }), run });
      else this.show({ kind: query, answer: { kind: "fail", reason }, examples: [], run });
    }
    process.exit();
  }
}

function emptyRun(query: Run["query"]): Run {
  const milliseconds = { total: performance.now(), oracles: 0, synthesis: 0, verification: 0 };
  return { query, strategy: "auto", steps: [], activity: [], oracles: [], reused: 0, calls: 0, milliseconds };
}

/** Writes at once and whole, so that nothing is lost when the process ends. A reader that has gone ends it. */
function write(descriptor: number, text: string): void {
  try {
    writeAll(descriptor, text);
  } catch (error) {
    if (descriptor === STDOUT) process.exit((error as NodeJS.ErrnoException).code === "EPIPE" ? 0 : 1);
  }
}
