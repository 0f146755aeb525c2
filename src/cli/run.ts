import { stripVTControlCharacters } from "node:util";
import { localMachine, remoteMachines, type Machine } from "../jupyter/runner/machines.js";
import { runNotebooks, type RunEvent } from "../jupyter/runner/run.js";
import { Diagnostic } from "../support/diagnostic.js";
import { Stopped } from "../support/stop.js";

export interface RunFlags {
  readonly output?: string;
  readonly server?: readonly string[];
  readonly jobs: number;
  readonly keepGoing?: boolean;
  readonly timeout?: number;
}

/** `smto run`. Saved notebooks are listed on standard output; progress and failures go to standard error. */
export async function run(paths: readonly string[], { server, ...flags }: RunFlags): Promise<void> {
  // @jupyterlab/services narrates its connections on the console.
  console.debug = console.warn = () => {};
  const machines = server ? await remoteMachines(server) : [await localMachine()];
  const interrupt = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort(new Stopped("interrupted")));
  const bar = new ProgressBar();
  const waitedFor = new Set<Machine>();

  function report(event: RunEvent): void {
    switch (event.kind) {
      case "progress":
        return bar.show(event.cellsRun, event.cells);
      case "saved":
        return bar.printAbove(process.stdout, `saved ${event.destination}${server ? ` (${event.machine.name})` : ""}`);
      case "waiting":
        if (waitedFor.has(event.machine)) return;
        waitedFor.add(event.machine);
        return bar.printAbove(process.stderr, `waiting for ${event.machine.name}: ${event.why}`);
      case "machine-lost":
        return bar.printAbove(process.stderr, `giving up on ${event.machine.name}: ${event.why}`);
      case "failed":
        process.exitCode = 1;
        return bar.printAbove(process.stderr, `${event.path}: ${explain(event.error)}`);
    }
  }

  await runNotebooks(paths, { ...flags, machines, signal: interrupt.signal, onEvent: report }).finally(() =>
    bar.erase(),
  );
}

function explain(error: unknown): string {
  if (!(error instanceof Diagnostic)) return error instanceof Error ? error.message : String(error);
  return [error.message, error.detail, error.hint].filter(Boolean).join("\n");
}

/** A last line on standard error that is drawn again as work goes on. It shows only on a terminal. */
class ProgressBar {
  private static readonly width = 30;
  private line = "";

  show(done: number, total: number): void {
    const filled = "█".repeat(total === 0 ? 0 : Math.floor((ProgressBar.width * done) / total));
    this.line = `${filled.padEnd(ProgressBar.width, "░")} ${done}/${total} cells`;
    this.draw(this.line);
  }

  printAbove(stream: NodeJS.WriteStream, text: string): void {
    this.erase();
    stream.write(`${stream.isTTY ? text : stripVTControlCharacters(text)}\n`);
    this.draw(this.line);
  }

  erase(): void {
    this.draw("");
  }

  private draw(line: string): void {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}`);
  }
}
