import { setTimeout as sleep } from "node:timers/promises";
import { abortable } from "../support/stop.js";
import { OUT_OF_MEMORY, SolverFailure, type Backend, type SolverProcess } from "./process.js";

/** An abandoned request gets this long to finish by itself, which keeps what the solver has learnt. */
const PATIENCE_MS = 10;
/** And then this long to heed an interrupt, which is about what a new process would cost. */
const GRACE_MS = 400;

/** Throws if any command failed: later ones still ran, so the rest of the reply answers another question. */
function checked(reply: string): string {
  const error = /^\(error\s+"((?:[^"]|"")*)|^(unsupported)\b/m.exec(reply);
  if (!error) return reply;
  const message = (error[1] ?? error[2]).replace(/^line \d+ column \d+: /, "").trim();
  throw new SolverFailure(
    /out of memory|max\. memory/.test(message) ? OUT_OF_MEMORY : `the solver refused: ${message}`,
  );
}

/** A line to a solver that outlives its processes, and that callers can leave at any moment. */
export class Connection {
  private process?: SolverProcess;
  /** Settles when the process has started. */
  private greeting?: Promise<unknown>;
  /** Settles when the process has recovered from an abandoned request. */
  private idle: Promise<unknown> = Promise.resolve();
  private closed = false;

  /** `onLoss` is called whenever the solver may no longer hold what it was sent. */
  constructor(
    private readonly backend: Backend,
    private readonly onLoss: () => void,
  ) {}

  /** Whether a script could be sent at once. */
  get isReady(): boolean {
    return this.process?.isIdle ?? false;
  }

  /** Starts a process, unless there is one. */
  start(): void {
    if (this.process?.isAlive || this.closed) return;
    this.onLoss();
    this.process = this.backend.start();
    this.greeting = undefined;
  }

  /** Waits until there is a process that can take a script. */
  async ready(signal: AbortSignal): Promise<void> {
    await abortable(this.idle, signal);
    if (this.closed) throw new SolverFailure("the solver was closed");
    this.start();
    const process = this.process as SolverProcess;
    try {
      await abortable((this.greeting ??= process.send("")), signal);
    } catch (error) {
      if (signal.aborted || this.closed || !this.backend.fallBack?.(process)) throw error;
      await this.ready(signal);
    }
  }

  /** The reply to a script, which holds no error. Call `ready` first, and again after an abort. */
  async send(script: string, signal: AbortSignal): Promise<string> {
    const process = this.process as SolverProcess;
    const reply = process.send(script).then(checked);
    const settled = reply.catch((error: Error) => {
      this.onLoss();
      if (error.message === OUT_OF_MEMORY) process.kill();
    });
    try {
      return await abortable(reply, signal);
    } catch (error) {
      if (signal.aborted) this.idle = this.abandon(process, settled);
      throw error;
    }
  }

  /** Ends the process. The next use starts another. */
  recycle(): void {
    this.process?.kill();
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.process?.close();
  }

  private async abandon(process: SolverProcess, settled: Promise<unknown>): Promise<void> {
    if (await Promise.race([settled.then(() => true), sleep(PATIENCE_MS, false)])) return;
    this.onLoss();
    await process.interrupt(GRACE_MS);
  }
}
