import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";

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
  /** Settles when the process has ended. */
  readonly ended: Promise<void>;
  private death?: Error;
  private pending?: { resolve(reply: string): void; reject(error: Error): void };
  private requests = 0;
  private output = "";
  private tail = "";
  private complaints = "";

  /** `explain` turns a failure to start into the error that callers see. */
  constructor(
    private readonly child: ChildProcess,
    private readonly framing: Framing,
    explain: (error: Error) => Error = (error) => new SolverDied(`the solver could not start: ${error.message}`),
  ) {
    child.stdout?.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.complaints = (this.complaints + text).slice(-KEPT_STDERR);
    });
    // A broken pipe means that the process has ended, which "close" reports.
    for (const pipe of child.stdio ?? []) pipe?.on("error", () => {});
    this.ended = new Promise((resolve) => {
      child.on("error", (error) => resolve(this.die(explain(error))));
      child.on("close", (code, signal) => resolve(this.die(this.obituary(code, signal))));
    });
    this.keepAlive(false);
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
    this.keepAlive(true);
    this.child.stdin?.write(script + this.framing.trailer);
    return new Promise((resolve, reject) => (this.pending = { resolve, reject }));
  }

  /** Drops the pending `send`, which never settles. Within `graceMs` the process is idle again, or killed. */
  async interrupt(graceMs: number): Promise<void> {
    const { pending } = this;
    if (!pending) return;
    if (!this.framing.interrupt) return this.kill();
    this.framing.interrupt(this.requests);
    const timer = setTimeout(() => this.kill(), graceMs).unref();
    await new Promise<unknown>((settle) => (this.pending = { resolve: settle, reject: settle }));
    clearTimeout(timer);
  }

  kill(): void {
    this.die(new SolverDied("the solver was stopped"));
    this.child.kill("SIGKILL");
    // A grandchild may hold the pipes open.
    for (const pipe of this.child.stdio ?? []) pipe?.destroy();
  }

  /** Kills the process and waits for its end. */
  close(): Promise<void> {
    this.kill();
    this.child.ref();
    return this.ended;
  }

  private receive(text: string): void {
    this.output += text;
    this.tail = (this.tail + text).slice(-64);
    const mark = this.framing.mark.exec(this.tail);
    if (!mark) return;
    const { output, pending } = this;
    this.output = this.tail = "";
    this.pending = undefined;
    this.keepAlive(false);
    pending?.resolve(output.slice(0, -mark[0].length));
  }

  private die(error: Error): void {
    this.death ??= error;
    this.pending?.reject(this.death);
    this.pending = undefined;
  }

  private obituary(code: number | null, signal: string | null): SolverFailure {
    // 101 is Z3's exit status for that.
    if (/\(OOM\)|out of memory|bad_alloc|status: 101\b/.test(this.complaints)) return new SolverFailure(OUT_OF_MEMORY);
    const words = (this.output.trim() || this.complaints.trim()).slice(-KEPT_STDERR);
    return new SolverDied(`the solver ended unexpectedly (${words || (signal ?? `exit status ${code}`)})`);
  }

  private keepAlive(keep: boolean): void {
    for (const handle of [this.child, ...((this.child.stdio ?? []) as (Socket | null)[])]) {
      if (keep) handle?.ref();
      else handle?.unref();
    }
  }
}
