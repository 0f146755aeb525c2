import { Diagnostic, type Source } from "../../../support/diagnostic.js";
import { Mutex } from "../../../support/mutex.js";
import { scoped, Stopped } from "../../../support/stop.js";
import { termValue } from "../../../terms/term.js";
import type { Code } from "../../code.js";
import type { OutputListener } from "../../output.js";
import { Fault, type Job } from "../runner.js";
import { toWire } from "../values/marshal.js";
import { sendCalls, type Callee } from "./batch.js";
import { Connection, type Answer, type Exchange } from "./connection.js";
import { replyTo } from "./driving.js";
import type { Description, Drive, Loaded, Request, Thrown, Wire } from "./protocol.js";
import { startHost, type Runtime } from "./runtimes.js";
import { faultOfThrown } from "./thrown.js";
import { Watch } from "./watch.js";

/** A process never frees a module, so it is replaced once it holds this many that are no longer wanted. */
const MOST_SPARE_MODULES = 500;

/**
 * The process in which the code of one family lives. Before it does anything for some place in the notebook, it is
 * brought to the state that a fresh run of the code above that place would leave: by running what it lacks, or, if it
 * has run an effect that is not there, by starting again.
 */
export class Host {
  readonly watch = new Watch();
  /** Counts the processes, and says why the last one was given up. */
  readonly life = { count: 0, ending: "" };
  /** The code whose own `smto.ask` is being served. */
  driving?: Code;
  private mutex = new Mutex();
  private connection?: Connection;
  private loaded = new Map<number, Code>();
  /** The code with effects that the process has run, in order. */
  private effects: Code[] = [];
  /** Why the process is in no state that a fresh run could leave. */
  private spoilt?: string;
  private hasBreakage = false;
  private reached?: readonly Code[];

  constructor(
    readonly runtime: Runtime,
    private readonly folder: string,
  ) {}

  /** A request that neither needs a state nor changes one. Names that the process has not loaded are left out. */
  consult(request: Request, source: Source, signal: AbortSignal, gentle = false): Promise<unknown> {
    return this.mutex.run(signal, async () => {
      const answer = await this.connect().exchange(request, { signal, gentle });
      return this.resultOf(answer, source, "has a");
    });
  }

  /** Runs new code below `above`. What is independent of all effects can run in any state. */
  run(code: Code, above: readonly Code[], signal: AbortSignal, onOutput?: OutputListener): Promise<void> {
    return this.mutex.run(signal, async () => {
      const isAside = this.isIndependent(code);
      if (!isAside) await this.reach(above, signal);
      const started = performance.now();
      await this.load(code, { signal, onOutput });
      code.milliseconds = performance.now() - started;
      if (isAside && !code.inert) this.spoil(`${code.name} ran`);
    });
  }

  describe(
    code: Code,
    name: string,
    at: readonly Code[],
    snapshot: boolean,
    signal: AbortSignal,
  ): Promise<Description> {
    return this.mutex.run(signal, async () => {
      const connection = await this.reach(at, signal);
      const request = { kind: "describe", id: code.id, name, snapshot } as const;
      const description = this.resultOf(await connection.exchange(request, {}), code.source, "threw");
      if (description) return description as Description;
      throw new Diagnostic("oracle-missing", `${name} was a function in ${code.name}, but is one no longer.`);
    });
  }

  /** A search that gives up on a call does not stop the rebuilding, which the next call would only begin again. */
  call(callee: Callee, at: readonly Code[], job: Job<Wire>): Promise<void> {
    return this.mutex.run(job.signal, async () => {
      const connection = await this.reach(at);
      let ending = "a call was interrupted";
      try {
        const fault = await sendCalls(connection, callee, job, this.driving !== undefined);
        ending = fault ? `a call of ${callee.name} ${fault.message}` : "";
      } finally {
        if (ending) this.spoil(ending);
      }
    });
  }

  faultOf(thrown: Thrown, source: Source, verb = "threw"): Fault {
    const id = thrown.place?.id;
    return faultOfThrown(thrown, verb, id === undefined ? source : this.loaded.get(id)?.source);
  }

  /** The next use that needs a state starts a new process. `reason` reads on from "because". */
  spoil(reason: string): void {
    this.spoilt ??= reason;
  }

  /** Whether the process is in the state that this same list last asked for. */
  isAt(wanted: readonly Code[]): boolean {
    const { reached } = this;
    if (!reached || this.spoilt || !this.connection?.alive) return false;
    return reached === wanted || (reached.length === wanted.length && reached.every((code, i) => code === wanted[i]));
  }

  /** Whether code has failed when it had to run again, since the last call. */
  takeBreakage(): boolean {
    const { hasBreakage } = this;
    this.hasBreakage = false;
    return hasBreakage;
  }

  async close(): Promise<void> {
    await this.connection?.close();
  }

  private connect(): Connection {
    if (this.connection?.alive) return this.connection;
    if (this.driving)
      throw new Diagnostic("oracle-failed", `The process that was running ${this.driving.name} has ended.`);
    this.life.count++;
    this.life.ending = this.spoilt ?? "its process ended";
    [this.loaded, this.effects, this.spoilt, this.reached] = [new Map(), [], undefined, undefined];
    const open = startHost.bind(undefined, this.runtime, this.folder);
    return (this.connection = new Connection(open, (touched) => this.watch.note(touched)));
  }

  /** Whether no effect can have touched what it reads. */
  private isIndependent(code: Code): boolean {
    const isUntouched = (it: Code): boolean =>
      it.inert && this.loaded.has(it.id) && !this.effects.some((effect) => effect.ancestors.has(it));
    if (!code.inert || code.mayDrive || this.spoilt || !this.connection?.alive) return false;
    return [...code.ancestors].every(isUntouched);
  }

  private async reach(wanted: readonly Code[], signal?: AbortSignal): Promise<Connection> {
    if (this.driving || this.isAt(wanted)) return this.connect();
    const effects = wanted.filter(({ inert }) => !inert);
    const surplus = this.effects.find((code, i) => code !== effects[i]);
    if (surplus) this.spoil(`${surplus.name} had run`);
    if (this.loaded.size >= wanted.length + MOST_SPARE_MODULES) this.spoil("its process was replaced");
    if (this.spoilt) await this.close();
    const connection = this.connect();
    for (const code of wanted) if (!this.loaded.has(code.id)) await this.replay(code, signal);
    this.reached = wanted;
    return connection;
  }

  private async replay(code: Code, signal?: AbortSignal): Promise<void> {
    try {
      await this.load(code, { signal, timeout: 30_000 + 10 * code.milliseconds });
    } catch (error) {
      if (!(error instanceof Diagnostic)) throw error;
      code.isBroken = this.hasBreakage = true;
      const hint = `${code.name} had to run again, to bring its process to the state of a fresh run.`;
      throw new Diagnostic(error.code, error.message, { span: error.span, detail: error.detail, hint });
    }
  }

  /** Fills in what the code defines. A failure spoils the process, unless the code can have changed nothing. */
  private async load(code: Code, exchange: Exchange): Promise<void> {
    const connection = this.connect();
    this.loaded.set(code.id, code);
    this.reached = undefined;
    try {
      const answer = await this.serving(code, connection, exchange);
      const { names, functions, files, importsLocal } = this.resultOf(answer, code.source, "threw") as Loaded;
      code.finish({ names, functions, files, importsLocal });
      if (!code.inert) this.effects.push(code);
    } catch (error) {
      this.loaded.delete(code.id);
      const isHarmless = code.inert && code.outline.statements.every(({ kind }) => kind !== "import");
      if (!isHarmless) this.spoil(`${code.name} ${error instanceof Stopped ? "was interrupted" : "failed"}`);
      throw error;
    }
  }

  /** Runs the code, and serves its requests to the solver. They end with it. */
  private async serving(code: Code, connection: Connection, exchange: Exchange): Promise<Answer> {
    let served: Promise<void> | undefined;
    let count = 0;
    const answer = scoped(exchange.signal ?? new AbortController().signal, (signal) => {
      const onDrive = (drive: Drive): void => void (served = this.serve(code, drive, count++, connection, signal));
      return connection.exchange(loadRequest(code, connection, !exchange.onOutput), { ...exchange, onDrive });
    });
    return answer.finally(() => served);
  }

  /** The calls that the request makes take turns among themselves, within the turn of the code that asks. */
  private async serve(
    code: Code,
    drive: Drive,
    count: number,
    connection: Connection,
    signal: AbortSignal,
  ): Promise<void> {
    const outer = this.mutex;
    [this.mutex, this.driving] = [new Mutex(), code];
    const reply = await code.drive(drive, count, signal);
    await this.mutex.idle();
    [this.mutex, this.driving] = [outer, undefined];
    connection.resume(replyTo(reply, connection.lend));
  }

  private resultOf(answer: Answer, source: Source, verb: string): unknown {
    const subject = `The code in ${source.name}`;
    if (answer instanceof Fault) throw answer.about(subject);
    if (answer.thrown) throw this.faultOf(answer.thrown, source, verb).about(subject);
    return answer.result;
  }
}

function loadRequest(code: Code, { lend }: Connection, quiet: boolean): Request {
  const { id, language, name, path, text, isCell, outline } = code;
  const imports = [...code.imports].map(([name, { id }]) => [name, id] as const);
  const records = [...code.records].map(([name, record]) => {
    return [name, [...record].map(([{ name }, term]) => [name, toWire(termValue(term), lend)] as const)] as const;
  });
  return { kind: "load", id, language, name, path, text, isCell, outline, imports, records, quiet };
}
