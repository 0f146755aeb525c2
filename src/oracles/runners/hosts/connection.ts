import { describeEnding, type Ending } from "../../../support/process/child.js";
import { Worker } from "../../../support/process/worker.js";
import { compile } from "../../../terms/evaluation/compile.js";
import { unlambda, type Term, type Value } from "../../../terms/term.js";
import { DISPLAY_MIMES, OUTPUT_LIMIT, type OracleOutput, type OutputListener } from "../../output.js";
import { Fault, flooded, timedOut } from "../runner.js";
import { fromWire, toWire, type Lending } from "./marshal.js";
import { PLOT_USAGE, plotOf } from "./plot.js";
import type { Message, Outcome, Request, Thrown, Wire } from "./protocol.js";
import { memoryLimit, type Runtime } from "./runtimes.js";

export interface Exchange {
  /** When it aborts, the process is killed. */
  readonly signal?: AbortSignal;
  /** The longest wait for the next outcome, in milliseconds. */
  readonly timeout?: number;
  readonly onOutput?: OutputListener;
  onOutcomes?(outcomes: readonly Outcome[]): void;
}

/** A Fault means that the process is gone. */
export type Answer = { readonly result?: unknown; readonly thrown?: Thrown } | Fault;

const STDERR_KEPT = 2000;

/** One life of a host process. It serves one request at a time. */
export class Connection {
  private readonly worker: Worker<Request, Message>;
  private readonly lent = new Map<number, { definition: Term; run?: ReturnType<typeof compile> }>();
  private current?: Exchange & { settle(answer: Answer): void; readonly timer?: NodeJS.Timeout };
  private traffic = 0;
  private stderr = "";

  constructor(
    private readonly runtime: Runtime,
    folder: string,
  ) {
    this.worker = new Worker({
      command: runtime.command(),
      folder,
      env: { SMTO_ORACLE_MEMORY: `${memoryLimit()}` },
      onMessage: (message) => this.receive(message),
      onText: (name, text) => {
        if (name === "stderr") this.stderr = (this.stderr + text).slice(-STDERR_KEPT);
        this.current?.onOutput?.({ kind: "stream", name, text });
      },
      onTraffic: (size) => (this.traffic += size) > OUTPUT_LIMIT && this.end(flooded()),
    });
    void this.worker.ended.then((ending) => this.current?.settle(this.faultOf(ending)));
  }

  get alive(): boolean {
    return this.worker.alive;
  }

  readonly lend: Lending = (definition) => {
    if (this.runtime.pack) return { term: this.runtime.pack(definition) };
    if (!this.lent.has(definition.id)) this.lent.set(definition.id, { definition });
    return { handle: definition.id };
  };

  async exchange(request: Request, exchange: Exchange): Promise<Answer> {
    const { signal, timeout } = exchange;
    signal?.throwIfAborted();
    if (!this.alive) return this.faultOf(await this.worker.waitFor(this.worker.ended));
    const abort = (): void => this.end(new Fault("oracle-failed", "was interrupted"));
    const timer = timeout === undefined ? undefined : setTimeout(() => this.expire(timeout), timeout);
    signal?.addEventListener("abort", abort);
    this.traffic = 0;
    this.stderr = "";
    this.worker.send(request);
    const answer = await this.worker.waitFor(
      new Promise<Answer>((settle) => (this.current = { ...exchange, settle, timer })),
    );
    this.current = undefined;
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    if (answer instanceof Fault) signal?.throwIfAborted();
    return answer;
  }

  async close(): Promise<void> {
    this.worker.kill();
    await this.worker.waitFor(this.worker.ended);
  }

  /** If this thread was busy, the answer may be waiting in the pipe: one more turn of the loop reads it. */
  private expire(timeout: number): void {
    const { current } = this;
    setImmediate(() => this.current === current && this.end(timedOut(timeout)));
  }

  private end(fault: Fault): void {
    this.worker.kill();
    this.current?.settle(fault);
    this.current = undefined;
  }

  private faultOf(ending: Ending): Fault {
    if (ending.signal && /out of memory|OOMErrorHandler|FatalProcessOutOfMemory/.test(this.stderr)) {
      const hint = "To allow more, set the environment variable SMTO_ORACLE_MEMORY to a number of megabytes.";
      return new Fault("oracle-memory", `ran out of memory (the limit is ${memoryLimit()} MB)`, { hint });
    }
    const detail = this.stderr.trim() || undefined;
    return new Fault("oracle-failed", `ended its process, which ${describeEnding(ending)}`, { detail });
  }

  private receive(message: Message): void {
    const { current } = this;
    switch (message.kind) {
      case "outcomes":
        this.traffic = 0;
        current?.timer?.refresh();
        return current?.onOutcomes?.(message.outcomes);
      case "done":
      case "failed":
        return current?.settle(message);
      case "apply":
        this.traffic = 0;
        return this.worker.send({ kind: "applied", ...this.apply(message.handle, message.args) });
      default:
        return current?.onOutput?.(outputOf(message));
    }
  }

  private apply(handle: number, args: readonly Wire[]): { value?: Wire; error?: string } {
    const entry = this.lent.get(handle);
    if (!entry) return { error: "there is no such function" };
    const { variables, body } = unlambda(entry.definition);
    if (args.length !== variables.length) return { error: `the function has ${variables.length} parameters` };
    try {
      const inputs: Value[] = variables.map(({ sort }, i) => fromWire(args[i], sort, "the function was given"));
      const value = (entry.run ??= compile(body, variables))(inputs);
      return value === undefined ? {} : { value: toWire(value, this.lend) };
    } catch (error) {
      if (error instanceof Fault) return { error: error.message };
      throw error;
    }
  }
}

function outputOf(message: Message & { kind: "stream" | "display" | "plot" }): OracleOutput {
  if (message.kind === "stream") return message;
  if (message.kind === "display") {
    return { kind: "display", mime: DISPLAY_MIMES[message.format as keyof typeof DISPLAY_MIMES], data: message.data };
  }
  const plot = plotOf(message.plot);
  return plot ? { kind: "plot", plot } : { kind: "stream", name: "stderr", text: `${PLOT_USAGE}\n` };
}
