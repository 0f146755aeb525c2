import type { Child, Ending } from "../support/process/child.js";

/** A script that starts with this finds the solver as new. */
export const RESET = "(reset)";

export const OUT_OF_MEMORY = "the solver ran out of memory";

const KEPT_STDERR = 2000;

/** The solver gave no usable reply. The message is the reason for an unknown, written for people. */
export class SolverFailure extends Error {
  override readonly name: string = "SolverFailure";
}

/** Its process has ended, for a reason that may not recur. */
export class SolverDied extends SolverFailure {
  override readonly name = "SolverDied";
}

/** How to start a kind of solver, and how to talk to it. */
export interface Backend {
  /** Whether it has Z3's parameters, tactics and objectives. */
  readonly isZ3: boolean;
  /** Whether parameters outlast a reset, so that only a new process is rid of them. */
  readonly keepsParameters: boolean;
  start(): SolverProcess;
  /** Called when a process has ended before its first reply. True if the next one will be of another program. */
  fallBack?(failed: SolverProcess): boolean;
}

export interface Framing {
  /** What follows each script, to have the solver mark the end of its reply. */
  readonly trailer: string;
  /** Matches that mark, at the end of the output. */
  readonly mark: RegExp;
  /** Asks the solver to give up the request of this number, counting from 1. Without it, the process is killed. */
  readonly interrupt?: (request: number) => void;
}

/** A running solver: scripts in, replies out, one at a time. It keeps Node alive only while a reply is awaited. */
export class SolverProcess {
  private death?: Error;
  private pending?: { resolve(reply: string): void; reject(error: Error): void };
  private requests = 0;
  private output = "";
  private tail = "";

  /** `explain` turns the code of a failure to start into the error that callers see. */
  constructor(
    private readonly child: Child,
    private readonly framing: Framing,
    explain: (error: string) => Error = (error) => new SolverDied(`the solver could not start: ${error}`),
  ) {
    child.process.stdout?.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    void child.ended.then((ending) => this.die(ending.error ? explain(ending.error) : this.obituary(ending)));
  }

  get isAlive(): boolean {
    return this.death === undefined;
  }

  get isIdle(): boolean {
    return this.isAlive && this.requests > 0 && !this.pending;
  }

  send(script: string): Promise<string> {
    if (this.death) return Promise.reject(this.death);
    this.requests++;
    this.child.process.stdin?.write(script + this.framing.trailer);
    return this.child.waitFor(new Promise((resolve, reject) => (this.pending = { resolve, reject })));
  }

  /** Fails the pending `send`. Within `graceMs` the process is idle again, or killed. */
  async interrupt(graceMs: number): Promise<void> {
    const { pending } = this;
    if (!pending) return;
    if (!this.framing.interrupt) return this.kill();
    this.framing.interrupt(this.requests);
    const settled = new Promise<unknown>((settle) => (this.pending = { resolve: settle, reject: settle }));
    pending.reject(new SolverFailure("the solver was interrupted"));
    if (!(await this.child.waitFor(this.child.killUnless(settled, graceMs)))) this.kill();
  }

  kill(): void {
    this.die(new SolverDied("the solver was stopped"));
    this.child.kill();
  }

  /** Kills the process and waits for its end. */
  close(): Promise<void> {
    this.kill();
    return this.child.close();
  }

  private receive(text: string): void {
    this.output += text;
    this.tail = (this.tail + text).slice(-64);
    const mark = this.framing.mark.exec(this.tail);
    if (!mark) return;
    const { output, pending } = this;
    this.output = this.tail = "";
    this.pending = undefined;
    pending?.resolve(output.slice(0, -mark[0].length));
  }

  private die(error: Error): void {
    this.death ??= error;
    this.pending?.reject(this.death);
    this.pending = undefined;
  }

  private obituary({ code, signal }: Ending): SolverFailure {
    // 101 is Z3's exit status for that.
    if (/\(OOM\)|out of memory|bad_alloc|status: 101\b/.test(this.child.stderr))
      return new SolverFailure(OUT_OF_MEMORY);
    const words = (this.output.trim() || this.child.stderr.trim()).slice(-KEPT_STDERR);
    return new SolverDied(`the solver ended unexpectedly (${words || (signal ?? `exit status ${code}`)})`);
  }
}
