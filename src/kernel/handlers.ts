// Jupyter's requests, put to a session.
import { faultHeadline, formatFault } from "../display/diagnostic.js";
import { bundleOf, render } from "../display/render.js";
import { inspectionBlocks } from "../display/views/reference.js";
import type { Completions, Execution, Failure, MimeBundle } from "../jupyter/interpreter.js";
import type { Session } from "../platform/node.js";
import type { CellResult, Fault } from "../session/outputs.js";
import type { Service } from "./messages.js";
import { CellView, type Sink } from "./view.js";

const INTERRUPTED: Failure = { name: "Interrupted", message: "interrupted", traceback: ["Interrupted."] };

export async function execute(
  session: Session,
  { code, count, storeHistory, silent, updates, cellId, cellOrder, deletedCells, hidesDeletions }: Execution,
  sink: Sink,
  signal: AbortSignal,
): Promise<ReturnType<Service["execute"]>> {
  const view = new CellView(sink, updates);
  const result = await session.run(code, {
    id: cellId,
    order: cellOrder,
    deleted: deletedCells,
    name: storeHistory ? `In[${count}]` : "input",
    transient: silent,
    hidesDeletions,
    signal,
    onEvent: (event) => view.show(event),
  });
  view.close();
  return { failure: failureOf(result), staleCells: session.staleCells() };
}

export async function evaluate(
  session: Session,
  expression: string,
  signal: AbortSignal,
): Promise<ReturnType<Service["evaluate"]>> {
  const result = await session.run(expression, { name: "expression", transient: true, signal });
  const failure = failureOf(result);
  const last = result.outputs.at(-1);
  if (failure) return { failure };
  if (!last || last.kind === "error") return { data: { "text/plain": "" } };
  return { data: last.kind === "stream" || last.kind === "response" ? { "text/plain": last.text } : render(last) };
}

export async function complete(session: Session, code: string, cursor: number): Promise<Completions> {
  const { start, end, matches } = await session.completeAny(code, cursor);
  return { start, end, matches: matches.map(({ text, type, signature }) => ({ text, kind: type, detail: signature })) };
}

export async function inspect(session: Session, code: string, cursor: number): Promise<MimeBundle | undefined> {
  const inspection = await session.inspectAny(code, cursor);
  return inspection && bundleOf(inspectionBlocks(inspection));
}

function failureOf({ status, outputs }: CellResult): Failure | undefined {
  const last = outputs.at(-1);
  if (last?.kind === "error") return faultFailure(last.error);
  return status === "interrupted" ? INTERRUPTED : undefined;
}

function faultFailure(fault: Fault): Failure {
  const [headline, ...rest] = formatFault(fault).split("\n");
  const traceback = rest.map((line) =>
    line.replace(/^( +\| +)(\^+)$/, "$1\x1b[1m$2\x1b[0m").replace(/^hint:/, "\x1b[1m$&\x1b[0m"),
  );
  return { name: fault.code, message: faultHeadline(fault), traceback: [`\x1b[1m${headline}\x1b[0m`, ...traceback] };
}
