import type { Output } from "../jupyter/interpreter.js";
import { programPath } from "../support/paths.js";
import { Child, describeEnding } from "../support/process/child.js";
import type { Report, Request, Service } from "./messages.js";

/** How long an interrupted call may take to return, and the process to end when asked, before it is killed. */
const INTERRUPT_GRACE_MS = 800;
const CLOSE_GRACE_MS = 1000;
const HEAP_MB = 2048;

/** The session's process is gone. The message reads on from "the session": "ran out of memory". */
export class SessionLost extends Error {
  override readonly name = "SessionLost";
}

/** The process was lost before it began the call, which is therefore safe to make again. */
export class CallUnread extends SessionLost {}

interface Pending {
  readonly output?: Output;
  hasBegun?: boolean;
  fallback?: Parameters<Output["update"]>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** A process that holds a session, as seen from the kernel. */
export class SessionProcess {
  private readonly child: Child;
  private pending?: Pending;
  private loss?: SessionLost;

  /** The changes that the session reports go into `journal`. */
  constructor(private readonly journal: Map<string, Uint8Array>) {
    this.child = new Child({
      command: [process.execPath, `--max-old-space-size=${HEAP_MB}`, programPath("session")],
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.child.process.on("message", (report: Report) => this.loss ?? this.receive(report));
    this.child.process.stderr?.on("data", (text: string) => process.stderr.write(text));
    void this.child.ended.then((ending) => {
      this.lose(/out of memory|invalid size/i.test(this.child.stderr) ? "ran out of memory" : describeEnding(ending));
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
    const reply = new Promise((resolve, reject) => (this.pending = { output, resolve, reject }));
    const interrupt = async (): Promise<void> => {
      this.send({ kind: "interrupt" });
      if (!(await this.child.killUnless(reply, INTERRUPT_GRACE_MS))) this.lose("did not stop when asked");
    };
    signal?.addEventListener("abort", interrupt);
    try {
      this.send({ kind: "call", method, args });
      return (await this.child.waitFor(reply)) as ReturnType<Service[M]>;
    } finally {
      this.pending = undefined;
      signal?.removeEventListener("abort", interrupt);
    }
  }

  /** The session ends its own processes when it is left alone. */
  async close(): Promise<void> {
    const { child } = this;
    if (child.process.connected) child.process.disconnect();
    await child.waitFor(child.killUnless(child.ended, CLOSE_GRACE_MS).then(() => child.ended));
  }

  private send(request: Request): void {
    // A send fails only when the process has ended, which `ended` reports.
    this.child.process.send(request, () => {});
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

  private lose(reason: string): void {
    this.loss ??= new SessionLost(reason);
    if (this.pending?.fallback) this.pending.output?.update(...this.pending.fallback);
    this.pending?.reject(this.pending.hasBegun ? this.loss : new CallUnread(this.loss.message));
  }
}
