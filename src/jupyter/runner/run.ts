import { statSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { executeNotebook, isRunnable } from "./execute.js";
import type { Machine } from "./machines.js";
import { parseNotebook, readBytes, writeNotebook, type Notebook } from "./notebook.js";
import { schedule } from "./schedule.js";

export type RunEvent =
  | { readonly kind: "progress"; readonly cellsRun: number; readonly cells: number }
  | { readonly kind: "saved"; readonly path: string; readonly destination: string; readonly machine: Machine }
  | { readonly kind: "failed"; readonly path: string; readonly error: unknown }
  | { readonly kind: "waiting"; readonly machine: Machine; readonly why: string }
  | { readonly kind: "machine-lost"; readonly machine: Machine; readonly why: string };

export interface RunOptions {
  readonly machines: readonly Machine[];
  /** How many notebooks each machine runs at once. */
  readonly jobs: number;
  /** A file ending in .ipynb, or a folder. Without it, notebooks are saved in place. */
  readonly output?: string;
  readonly keepGoing?: boolean;
  /** Seconds for each notebook, from the moment that its kernel is ready. 0 is no limit. */
  readonly timeout?: number;
  readonly signal: AbortSignal;
  readonly onEvent: (event: RunEvent) => void;
}

interface Job {
  readonly path: string;
  readonly destination: string;
  readonly bytes: Buffer;
  readonly notebook: Notebook;
  readonly cells: number;
  cellsRun: number;
}

/** Runs each notebook in a kernel of its own, and saves those that ran to the end. */
export async function runNotebooks(paths: readonly string[], options: RunOptions): Promise<void> {
  const { machines, keepGoing, timeout, signal, onEvent } = options;
  const fail = (path: string, error: unknown): void => onEvent({ kind: "failed", path, error });
  const jobs = [...destinationsOf(paths, options.output)].flatMap(([path, destination]) => {
    try {
      return [readJob(path, destination)];
    } catch (error) {
      fail(path, error);
      return [];
    }
  });

  const cells = jobs.reduce((sum, job) => sum + job.cells, 0);
  let cellsRun = 0;
  function advance(job: Job, count: number): void {
    cellsRun += count - job.cellsRun;
    job.cellsRun = count;
    onEvent({ kind: "progress", cellsRun, cells });
  }

  async function attempt(job: Job, machine: Machine): Promise<void> {
    advance(job, 0);
    const kernel = await machine.start(job.path, {
      signal,
      onWait: (why) => onEvent({ kind: "waiting", machine, why }),
    });
    try {
      const onCell = (): void => advance(job, job.cellsRun + 1);
      const { notebook, failures } = await executeNotebook(job.notebook, kernel, {
        keepGoing,
        timeout,
        signal,
        onCell,
      });
      save(job, notebook);
      for (const failure of failures) fail(job.path, failure);
      onEvent({ kind: "saved", path: job.path, destination: job.destination, machine });
    } finally {
      await kernel.close();
    }
  }

  const undone = await schedule(jobs, {
    machines,
    slots: options.jobs,
    signal,
    attempt,
    onFailure(job, error) {
      advance(job, job.cells);
      fail(job.path, error);
    },
    onMachineLost: (machine, why) => onEvent({ kind: "machine-lost", machine, why }),
  });
  const why = signal.aborted ? "the run was interrupted" : "no server was left to run it";
  for (const { path } of undone) fail(path, new Diagnostic("not-run", why));
}

/** Where each notebook goes. A notebook that is named twice runs once. */
function destinationsOf(paths: readonly string[], output?: string): Map<string, string> {
  const isFolder = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? (path.endsWith(sep) || !/\.ipynb$/i.test(path));
  const sources = new Map<string, string>();
  const destinations = new Map<string, string>();
  for (const path of paths) {
    const destination = output === undefined ? path : isFolder(output) ? join(output, basename(path)) : output;
    const rival = sources.get(resolve(destination));
    if (rival === undefined) destinations.set(path, destination);
    else if (resolve(rival) !== resolve(path)) {
      throw new Diagnostic("output-clash", `${rival} and ${path} would both be saved as ${destination}`);
    }
    sources.set(resolve(destination), path);
  }
  return destinations;
}

function readJob(path: string, destination: string): Job {
  const bytes = readBytes(path);
  const notebook = parseNotebook(bytes);
  return { path, destination, bytes, notebook, cells: notebook.cells.filter(isRunnable).length, cellsRun: 0 };
}

function save({ path, destination, bytes }: Job, notebook: Notebook): void {
  if (resolve(path) === resolve(destination) && !readBytes(path).equals(bytes)) {
    throw new Diagnostic("notebook-changed", "it was edited while it ran, so the outputs were not saved");
  }
  writeNotebook(destination, notebook);
}
