import { fork, type ChildProcess } from "node:child_process";
import type { Output } from "../jupyter/interpreter.js";
import { programPath } from "../support/paths.js";
import type { Report, Request, Service } from "./messages.js";

/** How long an interrupted call may take to return, and the process to end when asked, before it is killed. */
const INTERRUPT_GRACE_MS = 800;
const CLOSE_GRACE_MS = 1000;
const HEAP_MB = 2048;
const KEPT_STDERR = 4000;

/** The session's process is gone. The message reads on from "the session": "ran out of memory". */
export class HostLost extends Error {
  override readonly name = "HostLost";
}

/** The process was lost before it began the call, which is therefore safe to make again. */
export class CallUnread extends HostLost {}

interface Pending {
  readonly output?: Output;
  hasBegun?: boolean;
  fallback?: Parameters<Output["update"]>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** A process that holds a session, as seen from the kernel. */
export class Host {
  /** Settles when the process has ended. */
  readonly ended: Promise<void>;
  private readonly child: ChildProcess;
  private pending?: Pending;
  private loss?: HostLost;
  private stderr = "";

  /** The changes that the session reports go into `journal`. */
  constructor(private readonly journal: Map<string, Uint8Array>) {
    this.child = fork(programPath("session"), {
      execArgv: [`--max-old-space-size=${HEAP_MB}`],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.child.on("message", (report: Report) => this.loss ?? this.receive(report));
    this.child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.stderr = (this.stderr + text).slice(-KEPT_STDERR);
      process.stderr.write(text);
    });
    this.ended = new Promise((resolve) => {
      const end = (how: string): void => {
        this.child.stderr?.destroy();
        resolve(this.lose(/out of memory|invalid size/i.test(this.stderr) ? "ran out of memory" : how));
      };
      this.child.on("error", (error) => this.child.pid ?? end(`could not start (${error.message})`));
      // Its last words may still be in the pipe.
      this.child.on("exit", (status, signal) => setImmediate(end, `ended with ${signal ?? `status ${status}`}`));
    });
  }

  get isAlive(): boolean {
    return this.loss === undefined;
  }

  /** Calls must not overlap. Once `signal` aborts, the call soon ends: by itself, or with the process. */
  async call<M extends keyof Service>(
    method: M,
    args: Parameters<Service[M]>,
    signal?: AbortSignal,
    output?: Output,
  ): Promise<ReturnType<Service[M]>> {
    if (this.loss) throw this.loss;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.send({ kind: "interrupt" });
      timer = setTimeout(() => this.kill("did not stop when asked"), INTERRUPT_GRACE_MS);
    };
    signal?.addEventListener("abort", interrupt);
    try {
      this.send({ kind: "call", method, args });
      const value = await new Promise((resolve, reject) => (this.pending = { output, resolve, reject }));
      return value as ReturnType<Service[M]>;
    } finally {
      this.pending = undefined;
      signal?.removeEventListener("abort", interrupt);
      clearTimeout(timer);
    }
  }

  /** The session ends its own processes when it is left alone. */
  async close(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    const timer = setTimeout(() => this.kill("was closed"), CLOSE_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private send(request: Request): void {
    // A send fails only when the process has ended, which "exit" reports.
    this.child.send(request, () => {});
  }

  private receive(report: Report): void {
    switch (report.kind) {
      case "begun":
        return void (this.pending && (this.pending.hasBegun = true));
      case "output": {
        const output = this.pending?.output;
        return output && Reflect.apply(output[report.method], output, report.args);
      }
      case "fallback":
        return void (this.pending && (this.pending.fallback = report.update));
      case "journal":
        return report.changes.forEach(([key, entry]) =>
          // The copy lets go of the buffer that the entry came in.
          entry ? this.journal.set(key, new Uint8Array(entry)) : this.journal.delete(key),
        );
      case "return":
        return this.pending?.resolve(report.value);
      case "throw":
        return this.pending?.reject(report.error);
    }
  }

  private kill(reason: string): void {
    this.lose(reason);
    this.child.kill("SIGKILL");
  }

  private lose(reason: string): void {
    this.loss ??= new HostLost(reason);
    if (this.pending?.fallback) this.pending.output?.update(...this.pending.fallback);
    this.pending?.reject(this.pending.hasBegun ? this.loss : new CallUnread(this.loss.message));
  }
}
