import { constants } from "node:os";
import { dirname, resolve } from "node:path";
import { readText } from "../platform/files.js";
import { Session } from "../platform/node.js";
import { faultOf } from "../session/fault.js";
import type { CellEvent, CellResult } from "../session/outputs.js";
import type { CellRequest } from "../session/requests.js";
import { decodeStream } from "../syntax/decode.js";
import { enforceDeadline } from "./deadline.js";
import type { SolveFlags } from "./flags.js";
import { Reporter } from "./reporter.js";

/** How long after the time limit the process is ended, whatever it is doing. */
const GRACE_MILLISECONDS = 500;
const LONGEST_TIMER = 2 ** 31 - 1;

export async function solve(file: string, flags: SolveFlags): Promise<void> {
  const deadline = flags.timeout ? 1000 * flags.timeout : Infinity;
  const reporter = new Reporter(flags);
  if (deadline < LONGEST_TIMER) enforceDeadline(deadline + GRACE_MILLISECONDS, () => reporter.giveUp());
  const session = new Session({
    folder: dirname(file),
    options: { ":strategy": flags.strategy ?? "auto", ":random-seed": flags.seed ?? 0 },
    noExec: !flags.exec,
    script: true,
  });
  const { signal, status } = interruption();
  const request = { deadline, signal, onEvent: (event: CellEvent) => reporter.report(event) };
  try {
    const result = await runFile(file, flags, session, request, reporter);
    process.exitCode = status() ?? (result.status === "error" ? 1 : 0);
  } catch (error) {
    reporter.show({ kind: "error", error: faultOf(error) });
    process.exitCode = 1;
  }
  reporter.expect(undefined);
  await session.close();
  process.exit();
}

async function runFile(
  file: string,
  flags: SolveFlags,
  session: Session,
  request: CellRequest,
  reporter: Reporter,
): Promise<CellResult> {
  const text = file === "-" ? undefined : readText(file);
  reporter.expect(text);
  if (text !== undefined && needsSolver(text)) session.warm();
  if (text?.trim() === "")
    reporter.report({ kind: "output", output: { kind: "notice", level: "warning", message: `${file} is empty.` } });
  for (const path of flags.oracles ?? []) {
    const result = await session.loadOracles(resolve(path), request);
    if (result.status !== "ok") return result;
  }
  if (text !== undefined) return session.run(text, { ...request, name: file });
  return session.runStream(decodeStream(process.stdin), { ...request, name: "stdin" });
}

/**
 * A guess from the bare text, so that the solver can start while that is parsed. A wrong one only costs time.
 * Synthesis and searches over oracles often need no solver, and start one themselves when they see that they do.
 */
function needsSolver(text: string): boolean {
  return text.includes("(check-sat") && !text.includes(":solver") && !text.includes("oracle");
}

/** The first signal interrupts the query, which then answers; a second ends the process at once. */
function interruption(): { signal: AbortSignal; status: () => number | undefined } {
  const controller = new AbortController();
  let status: number | undefined;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.once(name, () => {
      status = 128 + constants.signals[name];
      controller.abort();
      setTimeout(() => process.exit(status), GRACE_MILLISECONDS);
    });
  }
  return { signal: controller.signal, status: () => status };
}
