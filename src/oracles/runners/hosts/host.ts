import { Diagnostic, type Source, type Span } from "../../../support/diagnostic.js";
import { Mutex } from "../../../support/mutex.js";
import { termValue, type Value } from "../../../terms/term.js";
import type { Code, Program } from "../../code.js";
import { abridge } from "../../describe.js";
import type { OutputListener } from "../../output.js";
import { fileDigest } from "../executables/find.js";
import type { Provider } from "../provider.js";
import { Fault, mapReplies, SLICE, type Job } from "../runner.js";
import { Connection, type Answer, type Exchange } from "./connection.js";
import { replyOf, toWire } from "./marshal.js";
import type { Loaded, Outcome, Outline, Text, Thrown, Wire } from "./protocol.js";
import type { Runtime } from "./runtimes.js";

/** A process never frees a module, so after this many it is replaced. */
const MOST_MODULES = 500;

/** Outcomes of a batch up to this size are sent one by one. */
const SMALL_BATCH = 64;

/** The process in which users' code of one runtime lives. If it dies, the next one runs again what it needs. */
export class Host {
  private readonly mutex = new Mutex();
  private connection?: Connection;
  /** The modules that the present process has run. */
  private loaded = new Map<number, Source>();
  /** Functions that have taken a process down. Their outcomes are sent one by one, to tell which call does it. */
  private readonly suspects = new WeakMap<Code, Set<string>>();

  constructor(
    private readonly runtime: Runtime,
    private readonly folder: string,
  ) {}

  outline(text: Text, source: Source, signal: AbortSignal): Promise<Outline> {
    return this.mutex.run(signal, async () => {
      if (this.loaded.size >= MOST_MODULES) await this.close();
      const answer = await this.connect().exchange({ kind: "outline", ...text }, { signal });
      return this.resultOf(answer, source, "has a") as Outline;
    });
  }

  load(program: Program, signal: AbortSignal, onOutput?: OutputListener): Promise<Loaded> {
    return this.mutex.run(signal, async () => {
      const connection = this.connect();
      for (const code of program.imports.values()) await this.replay(connection, code, signal);
      return this.run(connection, program, { signal, onOutput });
    });
  }

  provider(code: Code, name: string): Provider {
    const run = (job: Job<Wire>): Promise<void> => this.mutex.run(job.signal, () => this.call(code, name, job));
    return {
      fingerprint: code.fingerprint(name),
      runner: (shape) =>
        mapReplies({ lanes: 1, run, traits: { literals: code.literals(name), takesDoubles: true } }, (wire) =>
          shape.read(replyOf(wire)),
        ),
    };
  }

  async close(): Promise<void> {
    await this.connection?.close();
  }

  private connect(): Connection {
    if (this.connection?.alive) return this.connection;
    this.loaded = new Map();
    return (this.connection = new Connection(this.runtime, this.folder));
  }

  private async run(connection: Connection, program: Program, exchange: Exchange): Promise<Loaded> {
    const { id, language, name, path, text, source } = program;
    const imports = [...program.imports].map(([name, code]) => [name, code.id] as const);
    const records = [...program.records].map(([name, record]) => {
      const entries = [...record].map(([{ name }, term]) => [name, toWire(termValue(term), connection.lend)] as const);
      return [name, entries] as const;
    });
    this.loaded.set(id, source);
    const request = { kind: "load", id, language, name, path, text, imports, records } as const;
    return this.resultOf(await connection.exchange(request, exchange), source, "threw") as Loaded;
  }

  /** A search that gives up on a call does not stop the replay, which the next call would only have to begin again. */
  private async replay(connection: Connection, code: Code, signal?: AbortSignal): Promise<void> {
    if (this.loaded.has(code.id)) return;
    for (const needed of code.imports.values()) await this.replay(connection, needed, signal);
    const changed = [...code.files].find(([path, digest]) => fileDigest(path) !== digest);
    if (changed) {
      const hint = `Run ${code.name} again.`;
      throw new Diagnostic("oracle-changed", `${changed[0]} has changed since ${code.name} imported it.`, { hint });
    }
    try {
      await this.run(connection, code, { signal, timeout: 30_000 + 10 * code.milliseconds });
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private async call(code: Code, name: string, job: Job<Wire>): Promise<void> {
    const connection = this.connect();
    await this.replay(connection, code);
    job.begin();
    const suspects = this.suspects.get(code) ?? new Set();
    const delay = job.batch.length <= SMALL_BATCH || suspects.has(name) ? 0 : 1;
    const batch = job.batch.map((inputs) => inputs.map((input: Value) => toWire(input, connection.lend)));
    let answered = 0;
    const onOutcomes = (outcomes: readonly Outcome[]): void => {
      for (const outcome of outcomes) {
        job.report(answered++, isThrown(outcome) ? this.faultOf(outcome.thrown, code.source, "threw") : outcome);
      }
    };
    const request = { kind: "calls", id: code.id, name, batch, slice: SLICE, delay } as const;
    const answer = await connection.exchange(request, { ...job, onOutcomes });
    const fault = answer instanceof Fault ? answer : answer.thrown && this.faultOf(answer.thrown, code.source, "threw");
    if (!fault || answered === batch.length) return;
    if (delay === 0) job.report(answered, fault);
    else this.suspects.set(code, suspects.add(name));
  }

  private resultOf(answer: Answer, source: Source, verb: string): unknown {
    const subject = `The code in ${source.name}`;
    if (answer instanceof Fault) throw answer.about(subject);
    if (answer.thrown) throw this.faultOf(answer.thrown, source, verb).about(subject);
    return answer.result;
  }

  private faultOf({ message, trace, hint, place }: Thrown, source: Source, verb: string): Fault {
    const where = place?.id === undefined ? source : this.loaded.get(place.id);
    const span = place && where && spanAt(where, place.line, place.column);
    return new Fault("oracle-failed", `${verb} ${abridge(message, 1000)}`, { hint, detail: trace, span });
  }
}

function isThrown(outcome: Outcome): outcome is Exclude<Outcome, Wire> {
  return typeof outcome === "object" && outcome !== null && "thrown" in outcome;
}

/** The word at this column, or without one the whole line. */
function spanAt(source: Source, line: number, column?: number): Span | undefined {
  const found = [...source.text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)][line - 1];
  if (!found) return undefined;
  const from = Math.min((column ?? 1) - 1, found[1].length);
  const word = (column ? /[\w$]+|\S/ : /\S(.*\S)?/).exec(found[1].slice(from));
  const start = found.index + from + (word?.index ?? 0);
  return { source, start, end: start + (word?.[0].length ?? 0) };
}
