// The session's end of the protocol.
import { compile } from "../../../terms/evaluation/compile.js";
import { unlambda, type Term, type Value } from "../../../terms/term.js";
import { DISPLAY_MIMES, OUTPUT_LIMIT, type OracleOutput, type OutputListener } from "../../output.js";
import { Fault, flooded, timedOut } from "../runner.js";
import { fromWire, toWire, type Lending } from "../values/marshal.js";
import { PLOT_USAGE, plotOf } from "./plot.js";
import type { Drive, Message, Outcome, Request, Thrown, Touched, Wire } from "./protocol.js";

/** The other end: a process of ours, or the program that is calling us. */
export interface Link {
  readonly alive: boolean;
  /** Resolves to how it ended. */
  readonly ended: Promise<Fault>;
  send(request: Request): void;
  waitFor<T>(result: Promise<T>): Promise<T>;
  /** Asks it to end the calls in progress, and to live on. */
  cancel(): void;
  kill(): void;
  /** Present if it can evaluate terms itself. */
  pack?(term: Term): string;
}

export interface Listener {
  onMessage(message: Message): void;
  /** What it writes to its standard streams. */
  onText(name: "stdout" | "stderr", text: string): void;
  onTraffic(size: number): void;
}

export interface Exchange {
  /** When it aborts, the process is killed. */
  readonly signal?: AbortSignal;
  /** The longest wait for the next outcome, in milliseconds. */
  readonly timeout?: number;
  /** The process is in the middle of other work, so it is asked to stop, and killed only if it does not. */
  readonly gentle?: boolean;
  readonly onOutput?: OutputListener;
  onOutcomes?(outcomes: readonly Outcome[], first?: number): void;
  onDrive?(drive: Drive): void;
}

/** A Fault means that the process is gone, or that its work was cut short. */
export type Answer = { readonly result?: unknown; readonly thrown?: Thrown } | Fault;

interface Frame extends Exchange {
  settle(answer: Answer): void;
  timer?: NodeJS.Timeout;
  /** Why it is being cancelled. */
  fault?: Fault;
}

/** How long a call that has timed out may take to heed a request to stop, in milliseconds. */
const CANCEL_GRACE = 2000;
/** How many outputs that come between requests are kept for the next one. */
const MOST_UNHEARD = 20;

/** One life of a host. It serves one request at a time, but for those within a "drive". */
export class Connection {
  private readonly link: Link;
  private readonly lent = new Map<number, { definition: Term; run?: ReturnType<typeof compile> }>();
  /** The requests in progress, innermost last. */
  private readonly frames: Frame[] = [];
  private readonly unheard: OracleOutput[] = [];
  private traffic = 0;

  constructor(
    open: (listener: Listener) => Link,
    private readonly onTouched: (touched: Touched) => void,
  ) {
    this.link = open({
      onMessage: (message) => this.receive(message),
      onText: (name, text) => this.show({ kind: "stream", name, text }),
      onTraffic: (size) => (this.traffic += size) > OUTPUT_LIMIT && this.end(flooded()),
    });
    void this.link.ended.then((fault) => this.end(fault));
  }

  get alive(): boolean {
    return this.link.alive;
  }

  readonly lend: Lending = (definition) => {
    if (this.link.pack) return { term: this.link.pack(definition) };
    if (!this.lent.has(definition.id)) this.lent.set(definition.id, { definition });
    return { handle: definition.id };
  };

  async exchange(request: Request, exchange: Exchange): Promise<Answer> {
    const { signal, timeout } = exchange;
    signal?.throwIfAborted();
    if (!this.alive) return this.link.waitFor(this.link.ended);
    const frame: Frame = { ...exchange, settle: () => {} };
    const settled = new Promise<Answer>((settle) => (frame.settle = settle));
    const abort = (): void => this.stop(frame, new Fault("oracle-failed", "was interrupted"), timeout);
    if (timeout !== undefined) frame.timer = setTimeout(() => this.expire(frame, timeout), timeout);
    signal?.addEventListener("abort", abort);
    this.traffic = 0;
    this.frames.push(frame);
    if (frame.onOutput) this.unheard.splice(0).forEach((output) => this.show(output));
    this.link.send(request);
    const answer = await this.link.waitFor(settled);
    clearTimeout(frame.timer);
    signal?.removeEventListener("abort", abort);
    if (answer instanceof Fault) signal?.throwIfAborted();
    return answer;
  }

  /** Answers a "drive". */
  resume(reply: Request & { kind: "driven" }): void {
    this.traffic = 0;
    this.frames.at(-1)?.timer?.refresh();
    if (this.alive) this.link.send(reply);
  }

  async close(): Promise<void> {
    this.link.kill();
    await this.link.waitFor(this.link.ended);
  }

  /** If this thread was busy, the answer may be waiting in the pipe: one more turn of the loop reads it. */
  private expire(frame: Frame, timeout: number): void {
    setImmediate(() => this.frames.at(-1) === frame && this.stop(frame, timedOut(timeout), CANCEL_GRACE));
  }

  private stop(frame: Frame, fault: Fault, grace = CANCEL_GRACE): void {
    if (!frame.gentle) return this.end(fault);
    if (frame.fault) return;
    frame.fault = fault;
    clearTimeout(frame.timer);
    frame.timer = setTimeout(() => this.end(fault), grace);
    this.link.cancel();
  }

  private end(fault: Fault): void {
    this.link.kill();
    if (!this.alive) for (const frame of this.frames.splice(0).reverse()) frame.settle(fault);
  }

  private show(output: OracleOutput): void {
    const frame = this.frames.at(-1);
    if (frame) frame.onOutput?.(output);
    else if (this.unheard.length < MOST_UNHEARD) this.unheard.push(output);
  }

  private receive(message: Message): void {
    const frame = this.frames.at(-1);
    switch (message.kind) {
      case "outcomes":
        this.traffic = 0;
        if (!frame?.fault) frame?.timer?.refresh();
        return frame?.onOutcomes?.(message.outcomes, message.first);
      case "done":
      case "failed":
        return this.frames.pop()?.settle(frame?.fault ?? message);
      case "apply":
        this.traffic = 0;
        return this.link.send({ kind: "applied", ...this.apply(message) });
      case "interrupt":
        return;
      case "touched":
        return this.onTouched(message);
      case "drive":
        if (frame?.onDrive) return frame.onDrive(message);
        return this.resume({ kind: "driven", error: "Only a cell that is running can use the solver, not an oracle." });
      default:
        return this.show(outputOf(message));
    }
  }

  private apply({ handle, args, native }: Message & { kind: "apply" }): { value?: Wire; error?: string } {
    const entry = this.lent.get(handle);
    if (!entry) return { error: "there is no such function" };
    const { variables, body } = unlambda(entry.definition);
    if (args.length !== variables.length) return { error: `the function has ${variables.length} parameters` };
    try {
      const inputs: Value[] = variables.map(({ sort }, i) => fromWire(args[i], sort, "the function was given"));
      const value = (entry.run ??= compile(body, variables))(inputs);
      return value === undefined ? {} : { value: toWire(value, this.lend, native) };
    } catch (error) {
      if (error instanceof Fault) return { error: error.message };
      throw error;
    }
  }
}

function outputOf(message: Message & { kind: "stream" | "display" | "plot" }): OracleOutput {
  if (message.kind === "stream") return message;
  if (message.kind === "display") {
    const { format, data, text } = message;
    return { kind: "display", mime: DISPLAY_MIMES[format as keyof typeof DISPLAY_MIMES], data, ...(text && { text }) };
  }
  const plot = plotOf(message.plot);
  return plot ? { kind: "plot", plot } : { kind: "stream", name: "stderr", text: `${PLOT_USAGE}\n` };
}
