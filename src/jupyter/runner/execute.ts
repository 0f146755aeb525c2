import { Diagnostic } from "../../support/diagnostic.js";
import { abortable, within } from "../../support/stop.js";
import type { RunningKernel } from "../client/kernel.js";
import { asObject, asStrings, type JsonObject } from "../protocol/json.js";
import { kernelName, kernelSpec } from "../setup/kernelspec.js";
import { hasTag, sourceOf, type Cell, type Notebook } from "./notebook.js";
import { Recorder, stored } from "./outputs.js";

export interface ExecuteOptions {
  /** Whether to go on after a cell fails. */
  readonly keepGoing?: boolean;
  /** Seconds for the whole notebook. 0 is no limit. */
  readonly timeout?: number;
  readonly signal: AbortSignal;
  readonly onCell?: () => void;
}

export interface Executed {
  readonly notebook: Notebook;
  readonly failures: readonly Diagnostic[];
}

export function isRunnable(cell: Cell): boolean {
  return cell.cell_type === "code" && sourceOf(cell).trim() !== "" && !hasTag(cell, "skip-execution");
}

/**
 * Runs every cell and yields a copy of the notebook with the new outputs. It throws unless the last cell was reached,
 * so there is never a partial notebook. An error in a cell tagged `raises-exception` is no failure.
 */
export async function executeNotebook(
  notebook: Notebook,
  kernel: RunningKernel,
  { keepGoing, timeout, signal, onCell }: ExecuteOptions,
): Promise<Executed> {
  const recorder = new Recorder();
  const runs = new Map<Cell, { count: unknown; outputs: JsonObject[] }>();
  const failures: Diagnostic[] = [];
  const deadline = timeout ? performance.now() + 1000 * timeout : Infinity;
  for (const [index, cell] of notebook.cells.entries()) {
    if (!isRunnable(cell)) continue;
    const outputs: JsonObject[] = [];
    // A file's own cell ids may be missing, or repeated after a merge.
    const metadata = { cellId: `cell-${index + 1}` };
    const reply = kernel.execute(sourceOf(cell), { metadata, onMessage: (sent) => recorder.record(outputs, sent) });
    const answered = await within(deadline - performance.now(), signal, (limited) => abortable(reply, limited));
    if (!answered) throw new Diagnostic("timeout", `cell ${index + 1} was still running at the limit of ${timeout} s`);
    const { content } = answered;
    runs.set(cell, { count: content.execution_count, outputs });
    if (content.status !== "ok" && !hasTag(cell, "raises-exception")) failures.push(failureOf(index, content));
    if (failures.length > 0 && !keepGoing) throw failures[0];
    onCell?.();
  }
  const cells = notebook.cells.map((cell) => {
    if (cell.cell_type !== "code" || hasTag(cell, "skip-execution")) return cell;
    const { count = null, outputs = [] } = runs.get(cell) ?? {};
    return { ...cell, execution_count: count, outputs: outputs.map(stored) };
  });
  return { notebook: { ...notebook, cells, metadata: metadataOf(notebook, kernel) }, failures };
}

function failureOf(index: number, reply: JsonObject): Diagnostic {
  const detail = asStrings(reply.traceback)?.join("\n") || String(reply.evalue ?? reply.status);
  return new Diagnostic("cell-failed", `cell ${index + 1} failed`, { detail });
}

function metadataOf(notebook: Notebook, kernel: RunningKernel): JsonObject {
  const { display_name, language } = kernelSpec();
  const kernelspec = { name: kernelName, display_name, language };
  const metadata = asObject(notebook.metadata);
  // Unless it is told of our language, jupytext reads code cells back from Markdown as prose.
  const jupytext = { custom_language_magics: language, ...asObject(metadata.jupytext) };
  return { ...metadata, kernelspec, jupytext, language_info: kernel.info.language_info };
}
